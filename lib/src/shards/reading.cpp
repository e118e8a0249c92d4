#include "shards/reading.hpp"

#include "framing/sniff.hpp"
#include "schedule/input_driver.hpp"
#include "validation/validating_consumer.hpp"
#include "value/utf8.hpp"

namespace sluice::detail {
namespace {

/// How much is read at a time in search of a newline.
constexpr std::size_t search_size = 16U << 10U;

/// One file, which must have the size with which it was listed.
struct listed_file {
    storage_reader const& storage;
    std::size_t index;
    std::uint64_t size;

    /// Fills `into`, as far as the file goes before `end`.
    std::string_view read(std::uint64_t offset, std::uint64_t end, std::span<char> into) const {
        into = into.first(std::min<std::uint64_t>(into.size(), std::min(end, size) - offset));
        for (std::size_t done = 0, got = 0; done < into.size(); done += got)
            if ((got = storage(index, offset + done, into.subspan(done))) == 0)
                throw storage_error{std::string{changed_file_message}};
        return {into.data(), into.size()};
    }

    void require_end() const {
        std::array<char, 1> more{};
        if (storage(index, size, more) != 0)
            throw storage_error{std::string{changed_file_message}};
    }
};

void feed_whole(listed_file const& file, input_driver& driver) {
    driver.expect(file.size);
    for (std::uint64_t offset = 0; offset < file.size && driver.wants_more();) {
        std::size_t const size = file.read(offset, unbounded, driver.prepare()).size();
        driver.commit(size);
        offset += size;
    }
    file.require_end();
}

/// Where the range's first line starts, or the range's end if no line starts in it.
std::uint64_t first_line_in(byte_range const& range, listed_file const& file) {
    if (range.begin == range.text_start)
        return range.begin;
    std::vector<char> buffer(search_size);
    for (std::uint64_t offset = range.begin - 1; offset < range.end; offset += buffer.size())
        if (std::size_t const at = file.read(offset, range.end, buffer).find('\n'); at != std::string::npos)
            return offset + at + 1;
    return range.end;
}

void feed_lines(listed_file const& file, byte_range const& range, input_driver& driver) {
    driver.begin_plain();
    driver.expect(range.end - range.begin);
    bool is_in_line = false;
    for (std::uint64_t offset = first_line_in(range, file);
         (offset < range.end || is_in_line) && offset < file.size && driver.wants_more();) {
        bool const is_past_end = offset >= range.end;
        std::string_view bytes =
            file.read(offset, is_past_end ? offset + search_size : range.end, driver.prepare());
        if (is_past_end)
            bytes = bytes.substr(0, std::min(bytes.find('\n'), bytes.size()) + 1);
        is_in_line = !bytes.ends_with('\n');
        offset += bytes.size();
        driver.commit(bytes.size());
    }
    if (range.end == file.size)
        file.require_end();
}

/// Whether the framer would take the text as lines from its first value on, and say nothing of it as a whole.
bool is_sniffed_as_lines(listed_file const& file, std::uint64_t start, std::string_view name,
                         kernel const& by) {
    constexpr std::size_t max_gap_size = 64U << 10U;
    text_buffer buffer;
    buffer.restart(0);
    buffer.commit(file.read(start, unbounded, buffer.prepare(max_gap_size + max_sniff_size)).size());
    bool const is_all = start + buffer.size() == file.size;
    std::string_view text = buffer.view().from(0);
    text.remove_prefix(gap_size(text));
    if (text.empty())
        return false;
    // A single line that is an array gets a warning.
    std::string_view const later = text.substr(std::min(text.find('\n'), text.size()));
    if (text.starts_with('[') && later.size() - gap_size(later) < (is_all ? 1 : byte_order_mark.size()))
        return false;
    return sniff(text, is_all ? input_state::ended : input_state::flowing, is_named_for_lines(name), by) ==
           framing::lines;
}

} // namespace

std::optional<std::uint64_t> start_of_lines(shard_job const& job, input_file const& file,
                                            storage_reader const& read) {
    options const& options = job.setup().options;
    std::optional<framing> const named = framing_of(options);
    listed_file const source{read, 0, file.size.value_or(0)};
    if (named.value_or(framing::lines) != framing::lines ||
        source.size > options.max_input_size.value_or(unbounded))
        return std::nullopt;
    try {
        std::array<char, signature_size> signature{};
        std::optional<std::size_t> const start =
            plain_text_start(source.read(0, unbounded, signature), options.encoding, file.path);
        if (start && *start < source.size &&
            (named || is_sniffed_as_lines(source, *start, file.path, job.setup().kernel())))
            return start;
    } catch (storage_error const&) { // The shard that reads it whole will report it.
    }
    return std::nullopt;
}

std::vector<std::string> read_shard(shard_job const& job, shard const& part, storage_reader const& read,
                                    batch_sink& sink) {
    evaluation_setup setup = job.setup();
    if (part.range)
        setup.options.input = input_format::ndjson;
    validating_consumer consumer{setup, sink};
    input_driver driver{{setup.options, setup.tuning, consumer}, job.resources(), nullptr};
    std::vector<std::string> failed;
    for (std::size_t index = 0; index < part.files.size() && !driver.has_hit_limit(); ++index) {
        input_file const& file = part.files[index];
        driver.begin(file.path, file.is_in_folder);
        try {
            if (!file.failure.empty())
                throw storage_error{file.failure};
            if (part.range)
                feed_lines({read, index, file.size.value_or(0)}, *part.range, driver);
            else
                feed_whole({read, index, file.size.value_or(0)}, driver);
            driver.end();
        } catch (storage_error const& failure) {
            failed.push_back(file.path);
            driver.fail(failure.what());
        }
    }
    driver.hand_over();
    return failed;
}

} // namespace sluice::detail
