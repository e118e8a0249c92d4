#include "arrow.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

namespace sluice::python {
namespace {

template <class Struct>
Struct& content_of(nb::handle capsule, char const* name) {
    auto* const content = static_cast<Struct*>(PyCapsule_GetPointer(capsule.ptr(), name));
    if (content == nullptr)
        throw nb::python_error{};
    if (content->release == nullptr)
        throw nb::value_error("the Arrow capsule has been used already");
    return *content;
}

template <class Value>
Value load(void const* buffer, std::size_t index) {
    Value value{};
    std::memcpy(&value, static_cast<char const*>(buffer) + index * sizeof value, sizeof value);
    return value;
}

template <class Offset>
std::string_view between_offsets(arrow_array const& chunk, std::size_t slot) {
    auto const begin = load<Offset>(chunk.buffers[1], slot);
    auto const end = load<Offset>(chunk.buffers[1], slot + 1);
    return {static_cast<char const*>(chunk.buffers[2]) + begin, static_cast<std::size_t>(end - begin)};
}

/// A view is four 32-bit words: the size, and then a short text itself, or a prefix, a buffer and an offset.
std::string_view viewed_text(arrow_array const& chunk, std::size_t slot) {
    constexpr std::size_t max_inline_size = 12;
    char const* const view = static_cast<char const*>(chunk.buffers[1]) + slot * 16;
    std::size_t const size = load<std::uint32_t>(view, 0);
    if (size <= max_inline_size)
        return {view + 4, size};
    void const* const buffer = chunk.buffers[2 + load<std::uint32_t>(view, 2)];
    return {static_cast<char const*>(buffer) + load<std::uint32_t>(view, 3), size};
}

/// What an exported struct owns. A consumer may move a child out, so each child keeps the column alive too.
template <class Struct>
struct exported_parts {
    std::shared_ptr<arrow_column const> column;
    std::vector<arrow_ptr<Struct>> children = {};
    std::vector<Struct*> child_pointers = {};
    std::vector<void const*> buffers = {};
};

void describe(arrow_column const& column, exported_parts<arrow_schema>& /*parts*/, arrow_schema& out) {
    constexpr std::int64_t nullable = 2;
    out.format = column.format.c_str();
    out.name = column.name.c_str();
    out.flags = nullable;
}

void describe(arrow_column const& column, exported_parts<arrow_array>& parts, arrow_array& out) {
    parts.buffers.push_back(column.null_count != 0 ? column.validity.data() : nullptr);
    for (std::string const& buffer : column.buffers)
        parts.buffers.push_back(buffer.data());
    out.length = static_cast<std::int64_t>(column.length);
    out.null_count = static_cast<std::int64_t>(column.null_count);
    out.buffer_count = static_cast<std::int64_t>(parts.buffers.size());
    out.buffers = parts.buffers.data();
}

template <class Struct>
arrow_ptr<Struct> export_struct(std::shared_ptr<arrow_column const> const& column) {
    auto parts = std::make_unique<exported_parts<Struct>>();
    parts->column = column;
    for (arrow_column const& child : column->children)
        parts->child_pointers.push_back(
            parts->children.emplace_back(export_struct<Struct>({column, &child})).get());
    arrow_ptr<Struct> out{new Struct};
    describe(*column, *parts, *out);
    out->child_count = static_cast<std::int64_t>(parts->children.size());
    out->children = parts->child_pointers.data();
    out->private_data = parts.release();
    out->release = [](Struct* released) {
        delete static_cast<exported_parts<Struct>*>(released->private_data);
        released->release = nullptr;
    };
    return out;
}

template <class Struct>
nb::capsule to_capsule(arrow_ptr<Struct> content, char const* name) {
    return nb::capsule{content.release(), name,
                       [](void* owned) noexcept { arrow_deleter<Struct>{}(static_cast<Struct*>(owned)); }};
}

} // namespace

text_column::text_column(nb::handle capsules) {
    if (nb::isinstance<nb::tuple>(capsules)) {
        set_layout(content_of<arrow_schema>(nb::object{capsules[0]}, "arrow_schema"));
        auto& array = content_of<arrow_array>(nb::object{capsules[1]}, "arrow_array");
        add(arrow_ptr<arrow_array>{new arrow_array{std::exchange(array, {})}});
        return;
    }
    auto& stream = content_of<arrow_stream>(capsules, "arrow_array_stream");
    auto const require = [&](int status) {
        if (status == 0)
            return;
        char const* const cause = stream.get_last_error(&stream);
        throw std::system_error{status, std::generic_category(),
                                cause != nullptr ? cause : "cannot read the column"};
    };
    arrow_ptr<arrow_schema> const type{new arrow_schema};
    require(stream.get_schema(&stream, type.get()));
    set_layout(*type);
    for (;;) {
        arrow_ptr<arrow_array> chunk{new arrow_array};
        require(stream.get_next(&stream, chunk.get()));
        if (chunk->release == nullptr)
            return;
        add(std::move(chunk));
    }
}

void text_column::set_layout(arrow_schema const& type) {
    std::string const format = type.format;
    is_utf8_ = format == "u" || format == "U" || format == "vu";
    if (format == "u" || format == "z")
        layout_ = layout::offsets;
    else if (format == "U" || format == "Z")
        layout_ = layout::large_offsets;
    else if (format == "vu" || format == "vz")
        layout_ = layout::views;
    else if (type.dictionary != nullptr)
        throw nb::type_error("the column is dictionary-encoded (categorical); cast it to strings");
    else if (format == "+s")
        throw nb::type_error("pass one column of JSON text, not a table or a column of structs");
    else if (format != "n")
        throw nb::type_error(
            ("the column must hold JSON text, as strings or binary, but its Arrow format is '" + format + "'")
                .c_str());
}

void text_column::add(arrow_ptr<arrow_array> chunk) {
    if (chunk->length == 0)
        return;
    starts_.push_back(size() + static_cast<std::size_t>(chunk->length));
    chunks_.push_back(std::move(chunk));
}

std::string_view text_column::cell(arrow_array const& chunk, std::size_t slot) const {
    return layout_ == layout::views     ? viewed_text(chunk, slot)
           : layout_ == layout::offsets ? between_offsets<std::int32_t>(chunk, slot)
                                        : between_offsets<std::int64_t>(chunk, slot);
}

void text_column::read(std::size_t row, std::span<std::string_view> cells, std::span<bool> is_null) const {
    auto index = static_cast<std::size_t>(std::ranges::upper_bound(starts_, row) - starts_.begin()) - 1;
    for (std::size_t done = 0; done < cells.size(); ++done, ++row) {
        index += row == starts_[index + 1] ? 1 : 0;
        arrow_array const& chunk = *chunks_[index];
        std::size_t const slot = row - starts_[index] + static_cast<std::size_t>(chunk.offset);
        is_null[done] = layout_ == layout::nulls ||
                        (chunk.null_count != 0 && chunk.buffers[0] != nullptr &&
                         ((load<std::uint8_t>(chunk.buffers[0], slot / 8) >> (slot % 8)) & 1U) == 0);
        cells[done] = is_null[done] ? std::string_view{} : cell(chunk, slot);
    }
}

nb::tuple export_array(std::shared_ptr<arrow_column const> const& column) {
    return nb::make_tuple(to_capsule(export_struct<arrow_schema>(column), "arrow_schema"),
                          to_capsule(export_struct<arrow_array>(column), "arrow_array"));
}

} // namespace sluice::python
