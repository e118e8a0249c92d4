#include "error_list.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <span>
#include <utility>

#include "results.hpp"

namespace sluice::python {
namespace {

constexpr std::size_t max_block_size = 1U << 20U;
constexpr std::array packed_texts{&error::file,    &error::path,     &error::pointer,
                                  &error::code,    &error::keyword,  &error::schema_location,
                                  &error::message, &error::expected, &error::got};

/// The texts follow it, and then the indices.
struct packed_error {
    std::uint64_t line;
    std::uint64_t column;
    std::uint64_t offset;
    std::uint64_t record;
    std::array<std::uint32_t, packed_texts.size()> text_sizes;
    std::uint16_t index_count;
    bool has_record;
    bool has_same_file;
};

/// One field of errors in turn. It often repeats, and then the errors share one object.
struct shared_text {
    std::string_view text;
    nb::object object;

    void set(std::string_view next) {
        if (!object || next != text)
            object = to_str(text = next);
    }
};

module_part const error_list_part{[](nb::module_& module) {
    nb::class_<error_list>(module, "ErrorList")
        .def("block_count", &error_list::block_count)
        .def("rows", &error_list::rows);
}};

} // namespace

void error_list::add(error const& found) {
    packed_error head{found.line,
                      found.column,
                      found.offset,
                      found.record.value_or(0),
                      {},
                      static_cast<std::uint16_t>(found.indices.size()),
                      found.record.has_value(),
                      found.file == last_file_};
    std::size_t size = sizeof head + head.index_count * sizeof(std::uint64_t);
    for (std::size_t field = 0; field < packed_texts.size(); ++field)
        size += head.text_sizes[field] = static_cast<std::uint32_t>((found.*packed_texts[field]).size());
    if (blocks_.empty() || blocks_.back().size() + size > blocks_.back().capacity()) {
        std::size_t const doubled =
            blocks_.empty() ? 0 : std::min(2 * blocks_.back().capacity(), max_block_size);
        blocks_.emplace_back().reserve(std::max(size, doubled));
        head.has_same_file = false;
    }
    if (!head.has_same_file)
        last_file_ = found.file;
    std::string& block = blocks_.back();
    block.append(reinterpret_cast<char const*>(&head), sizeof head);
    for (std::size_t field = head.has_same_file ? 1 : 0; field < packed_texts.size(); ++field)
        block += found.*packed_texts[field];
    for (std::uint64_t const index : std::span{found.indices}.first(head.index_count))
        block.append(reinterpret_cast<char const*>(&index), sizeof index);
    ++size_;
}

nb::list error_list::rows(std::size_t block) const {
    std::string_view rest = blocks_.at(block);
    auto const take = [&](std::size_t size) {
        return std::exchange(rest, rest.substr(size)).substr(0, size);
    };
    std::array<shared_text, packed_texts.size()> texts;
    nb::list rows;
    while (!rest.empty()) {
        packed_error head{};
        std::memcpy(&head, take(sizeof head).data(), sizeof head);
        for (std::size_t field = head.has_same_file ? 1 : 0; field < texts.size(); ++field)
            texts[field].set(take(head.text_sizes[field]));
        std::vector<std::uint64_t> indices(head.index_count);
        for (std::uint64_t& index : indices)
            std::memcpy(&index, take(sizeof index).data(), sizeof index);
        rows.append(nb::make_tuple(texts[0].object, head.line, head.column, head.offset,
                                   head.has_record ? std::optional{head.record} : std::nullopt,
                                   texts[1].object, texts[2].object, texts[3].object, texts[4].object,
                                   texts[5].object, texts[6].object, texts[7].object, texts[8].object,
                                   indices));
    }
    return rows;
}

} // namespace sluice::python
