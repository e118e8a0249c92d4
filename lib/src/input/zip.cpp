// A zip is meant to be read from the directory at its end, which a pipe does not allow. So the members are
// read from the front, and the directory must list exactly those, so that `unzip` gives what was checked.

#include "input/binary.hpp"
#include "input/zip_member.hpp"

namespace sluice::detail {
namespace {

class zip_reader final : public archive_reader {
public:
    explicit zip_reader(archive_members& members) : members_{members} {}

    void write(std::string_view bytes) override {
        while (!bytes.empty()) {
            step(bytes);
            while (!given_back_.empty()) {
                std::string const again = std::exchange(given_back_, {});
                std::string_view rest = again;
                while (!rest.empty() && given_back_.empty())
                    step(rest);
                given_back_ += rest;
            }
        }
    }

    void finish() override {
        if (section_ != section::ended)
            throw data_error{is_split_ ? "the zip archive is cut short, or is split; join its parts: "
                                         "zip -s 0 FILE --out whole.zip"
                                       : "the zip archive is cut short"};
    }

    [[nodiscard]] std::uint64_t memory() const override { return member_ ? member_->memory() : 0; }

private:
    enum class section { members, directory, end_records, ended };

    void step(std::string_view& bytes) {
        std::size_t const offered = bytes.size();
        if (section_ == section::ended) {
            // bsdtar pads what it writes to a pipe.
            if (!is_all_zeros(take_front(bytes, offered)))
                throw_corrupt_zip("other bytes follow its end");
        } else if (member_) {
            member_->read(bytes);
        } else {
            if (record_.empty())
                record_offset_ = offset_;
            if (read_record(bytes))
                record_.clear();
        }
        if (member_ && member_->has_ended()) {
            given_back_ = member_->give_back();
            found_.add(member_->entry());
            member_.reset();
        }
        offset_ = offset_ + (offered - bytes.size()) - given_back_.size();
    }

    [[nodiscard]] std::uint64_t field(std::size_t at, std::size_t size) const {
        return little_endian(record_, at, size);
    }

    /// Returns false until the record is whole, as do the functions for each kind of record.
    bool read_record(std::string_view& bytes) {
        if (!fill_record(record_, 4, bytes))
            return false;
        std::string_view const magic = std::string_view{record_}.substr(0, 4);
        if (magic == "PK\x03\x04" && section_ == section::members)
            return read_local_header(bytes);
        if (magic == "PK\x01\x02" && section_ != section::end_records)
            return read_central_header(bytes);
        if (magic == "PK\x06\x06" && section_ != section::end_records)
            return read_zip64_end(bytes);
        if (magic == "PK\x06\x07" && zip64_end_offset_)
            return read_zip64_locator(bytes);
        if (magic == "PK\x05\x06")
            return read_end(bytes);
        if (record_offset_ != 0)
            throw_corrupt_zip("a header is damaged or out of place");
        is_split_ = magic == zip_descriptor::signature;
        return true;
    }

    bool read_local_header(std::string_view& bytes) {
        if (!fill_record(record_, zip_entry::local_size, bytes) ||
            !fill_record(record_, zip_entry::local_size + field(26, 2) + field(28, 2), bytes))
            return false;
        member_.emplace(zip_entry::from_local_header(record_, record_offset_), members_);
        return true;
    }

    bool read_central_header(std::string_view& bytes) {
        if (!fill_record(record_, zip_entry::central_size, bytes) ||
            !fill_record(record_, zip_entry::central_size + field(28, 2) + field(30, 2) + field(32, 2),
                         bytes))
            return false;
        enter(section::directory);
        zip_entry const entry = zip_entry::from_central_header(record_);
        listed_.add(entry);
        if (entry.is_symbolic_link)
            members_.add_symbolic_link(entry.decoded_name());
        return true;
    }

    bool read_zip64_end(std::string_view& bytes) {
        constexpr std::size_t fixed_size = 56;
        if (!fill_record(record_, fixed_size, bytes))
            return false;
        if (field(4, 8) < fixed_size - 12 || field(4, 8) > 0xFFFF)
            throw_corrupt_zip("its end record is damaged");
        if (!fill_record(record_, 12 + field(4, 8), bytes))
            return false;
        zip64_end_offset_ = record_offset_;
        check_directory(24, 8, 8);
        return true;
    }

    bool read_zip64_locator(std::string_view& bytes) {
        if (!fill_record(record_, 20, bytes))
            return false;
        if (field(8, 8) != zip64_end_offset_)
            throw_corrupt_zip("its end record is damaged");
        return true;
    }

    bool read_end(std::string_view& bytes) {
        constexpr std::size_t fixed_size = 22;
        if (!fill_record(record_, fixed_size, bytes) ||
            !fill_record(record_, fixed_size + field(20, 2), bytes))
            return false;
        check_directory(8, 2, 4);
        section_ = section::ended;
        return true;
    }

    void enter(section next) {
        if (section_ == section::members)
            directory_offset_ = record_offset_;
        if (section_ != section::end_records && next == section::end_records)
            directory_size_ = record_offset_ - directory_offset_;
        section_ = next;
    }

    /// Both end records have the count of entries twice, then the directory's size and offset.
    void check_directory(std::size_t at, std::size_t count_width, std::size_t size_width) {
        enter(section::end_records);
        if (!found_.matches_directory(listed_))
            throw_corrupt_zip("its directory does not agree with its members");
        auto const states = [&](std::size_t width, std::uint64_t found) {
            std::uint64_t const all_ones = UINT64_MAX >> (64 - 8 * width);
            std::uint64_t const stated = field(std::exchange(at, at + width), width);
            // All ones leaves it to zip64. Programs without zip64 let the numbers wrap, or stop there.
            return stated == (found & all_ones) ||
                   (stated == all_ones && (zip64_end_offset_ || found > all_ones));
        };
        if (!states(count_width, listed_.count()) || !states(count_width, listed_.count()) ||
            !states(size_width, directory_size_) || !states(size_width, directory_offset_))
            throw_corrupt_zip("its end record does not agree with its directory");
    }

    archive_members& members_;
    section section_ = section::members;
    std::optional<zip_member> member_;
    std::string record_;
    std::string given_back_;
    std::uint64_t offset_ = 0;
    std::uint64_t record_offset_ = 0;
    std::uint64_t directory_offset_ = 0;
    std::uint64_t directory_size_ = 0;
    std::optional<std::uint64_t> zip64_end_offset_;
    bool is_split_ = false;
    zip_digest found_;
    zip_digest listed_;
};

} // namespace

std::unique_ptr<archive_reader> make_zip_reader(archive_members& members) {
    return std::make_unique<zip_reader>(members);
}

} // namespace sluice::detail
