// A tar is a row of 512-byte blocks: for each member a header and its padded bytes, then two blocks of zeros.
// Long names and big sizes come ahead of their member, as members of their own (GNU's L and K, pax's x).

#include "input/archive.hpp"
#include "input/binary.hpp"
#include "input/tar_header.hpp"

namespace sluice::detail {
namespace {

constexpr std::uint64_t max_extended_header_size = 8U << 20U;

[[noreturn]] void throw_corrupt_tar(std::string const& why) {
    throw data_error{"the tar archive is corrupt: " + why};
}

std::uint64_t pax_number(std::string_view digits) {
    std::uint64_t value = 0;
    if (!parse_whole_text(digits, value))
        throw_corrupt_tar("an extended header has a bad number");
    return value;
}

/// What extended headers say about the next member.
struct tar_overrides {
    bool is_pending = false;
    bool is_sparse = false;
    std::string name;
    std::string sparse_name;
    std::string link_target;
    std::optional<std::uint64_t> size;

    /// Each record is "LENGTH key=value\n".
    void read_pax(std::string_view records) {
        while (!records.empty() && records.front() != '\0') {
            std::size_t const space = records.find(' ');
            std::uint64_t const length = pax_number(records.substr(0, space));
            std::string_view const record = take_front(records, length);
            std::size_t const equals = record.find('=');
            if (record.size() != length || equals == std::string_view::npos || !record.ends_with('\n'))
                throw_corrupt_tar("an extended header has a bad record");
            set(record.substr(space + 1, equals - space - 1), record.substr(equals + 1, length - equals - 2));
        }
    }

    void set(std::string_view key, std::string_view value) {
        is_sparse = is_sparse || key.starts_with("GNU.sparse.");
        if (key == "path")
            name = value;
        else if (key == "GNU.sparse.name")
            sparse_name = value;
        else if (key == "linkpath")
            link_target = value;
        else if (key == "size" && !value.empty())
            size = pax_number(value);
    }
};

class tar_reader final : public archive_reader {
public:
    explicit tar_reader(archive_members& members) : members_{members} {}

    void write(std::string_view bytes) override {
        while (!bytes.empty()) {
            if (has_sparse_map_ || (remaining_ == 0 && padding_ == 0))
                read_block(bytes);
            else if (remaining_ != 0)
                read_content(bytes);
            else
                padding_ -= take_front(bytes, padding_).size();
        }
    }

    void finish() override {
        if (zero_blocks_ != 0 && !is_all_zeros(block_))
            throw_corrupt_tar("other bytes follow its end");
        if (zero_blocks_ < 2 || !block_.empty())
            throw data_error{"the tar archive is cut short"};
    }

    /// An extended header's names are copied as they are read.
    [[nodiscard]] std::uint64_t memory() const override { return 4 * extension_.capacity(); }

private:
    /// Reads a header, or a block of the sparse map that may follow one.
    void read_block(std::string_view& bytes) {
        if (!fill_record(block_, tar_header::block_size, bytes))
            return;
        if (has_sparse_map_)
            has_sparse_map_ = block_[504] != '\0';
        else
            read_header(tar_header{block_});
        block_.clear();
    }

    void read_header(tar_header const header) {
        if (is_all_zeros(block_)) {
            if (overrides_.is_pending)
                throw_corrupt_tar("an extended header has no member");
            ++zero_blocks_;
            return;
        }
        if (zero_blocks_ != 0)
            throw_corrupt_tar(
                "other bytes follow its end; if archives were joined, unpack them with tar -xif FILE");
        std::optional<std::uint64_t> const size = header.size();
        if (!size || !header.has_right_checksum())
            throw_corrupt_tar("a header is damaged");
        type_ = header.type();
        remaining_ = *size;
        begin_entry(header);
        padding_ = (0 - remaining_) % tar_header::block_size;
        if (remaining_ == 0)
            end_entry();
    }

    [[nodiscard]] bool is_extended_header() const { return is_one_of(type_, "xXLK"); }

    void begin_entry(tar_header const header) {
        if (is_extended_header()) {
            if (remaining_ > max_extended_header_size)
                throw data_error{"the tar archive has an extended header of over 8 MiB; unpack it first"};
            overrides_.is_pending = true;
            return;
        }
        if (type_ == 'g') // A comment on the whole archive, as git writes.
            return members_.begin_other(header.name());
        tar_overrides const given = std::exchange(overrides_, {});
        std::string name = given.sparse_name.empty() ? given.name : given.sparse_name;
        if (name.empty())
            name = header.name();
        bool const has_no_content = is_one_of(type_, "123456");
        remaining_ = has_no_content ? 0 : given.size.value_or(remaining_);
        has_sparse_map_ = type_ == 'S' && block_[482] != '\0';
        if (type_ == '1')
            members_.add_hard_link(name,
                                   given.link_target.empty() ? header.link_target() : given.link_target);
        else if (type_ == '2')
            members_.add_symbolic_link(name);
        if (has_no_content || is_one_of(type_, "DVN") || name.ends_with('/'))
            return members_.begin_other(name);
        members_.begin_file(name);
        if (type_ == 'S' || given.is_sparse)
            members_.refuse(
                "this member is a sparse file; pipe it in: tar -xOf FILE MEMBER | sluice validate SCHEMA");
        else if (type_ == 'M')
            members_.refuse("this member starts in another volume; unpack them all with tar -xM");
    }

    void read_content(std::string_view& bytes) {
        std::string_view const part = take_front(bytes, remaining_);
        remaining_ -= part.size();
        if (is_extended_header())
            extension_ += part;
        else
            members_.write(part);
        if (remaining_ == 0)
            end_entry();
    }

    void end_entry() {
        if (type_ == 'L')
            overrides_.name = extension_.substr(0, extension_.find('\0'));
        else if (type_ == 'K')
            overrides_.link_target = extension_.substr(0, extension_.find('\0'));
        else if (is_extended_header())
            overrides_.read_pax(extension_);
        else
            members_.end();
        extension_.clear();
    }

    archive_members& members_;
    std::string block_;
    std::string extension_;
    tar_overrides overrides_;
    char type_ = '0';
    bool has_sparse_map_ = false;
    std::uint64_t remaining_ = 0;
    std::uint64_t padding_ = 0;
    std::uint64_t zero_blocks_ = 0;
};

} // namespace

std::unique_ptr<archive_reader> make_tar_reader(archive_members& members) {
    return std::make_unique<tar_reader>(members);
}

} // namespace sluice::detail
