#include "error_columns.hpp"

#include <cctype>
#include <cstring>
#include <numeric>
#include <utility>

#include "results.hpp"

namespace sluice::python {
namespace {

struct error_field {
    char const* name = nullptr;
    std::string error::*text = nullptr;
    std::uint64_t error::*number = nullptr;
};

constexpr std::array<error_field, 14> error_fields{{
    {"file", &error::file},
    {"line", nullptr, &error::line},
    {"column", nullptr, &error::column},
    {"offset", nullptr, &error::offset},
    {"record"},
    {"path", &error::path},
    {"pointer", &error::pointer},
    {"code", &error::code},
    {"keyword", &error::keyword},
    {"schema_location", &error::schema_location},
    {"message", &error::message},
    {"expected", &error::expected},
    {"got", &error::got},
    {"indices"},
}};
constexpr std::size_t record_field = 4;
constexpr std::size_t indices_field = 13;

void append_int64(std::string& buffer, std::uint64_t number) {
    buffer.append(reinterpret_cast<char const*>(&number), sizeof number);
}

template <class Offset>
std::string offsets_of(std::span<std::uint32_t const> sizes) {
    std::string buffer((sizes.size() + 1) * sizeof(Offset), '\0');
    char* next = buffer.data();
    Offset end = 0;
    for (std::uint32_t const size : sizes) {
        end += static_cast<Offset>(size);
        std::memcpy(next += sizeof end, &end, sizeof end);
    }
    return buffer;
}

arrow_column int64_column(char const* name, std::string values) {
    arrow_column column{name, "l", values.size() / sizeof(std::uint64_t)};
    column.buffers.push_back(std::move(values));
    return column;
}

} // namespace

void set_offsets(arrow_column& column, std::span<std::uint32_t const> sizes) {
    bool const is_large = std::accumulate(sizes.begin(), sizes.end(), std::uint64_t{0}) > INT32_MAX;
    if (is_large)
        column.format.back() = static_cast<char>(std::toupper(column.format.back()));
    column.length = sizes.size();
    column.buffers.insert(column.buffers.begin(),
                          is_large ? offsets_of<std::int64_t>(sizes) : offsets_of<std::int32_t>(sizes));
}

void error_columns::add(error const& found) {
    ++count_;
    for (std::size_t index = 0; index < fields_.size(); ++index) {
        error_field const& source = error_fields[index];
        if (source.text != nullptr) {
            std::string_view const text = well_formed(found.*source.text, scratch_);
            fields_[index].values += text;
            fields_[index].sizes.push_back(static_cast<std::uint32_t>(text.size()));
        } else if (source.number != nullptr) {
            append_int64(fields_[index].values, found.*source.number);
        }
    }
    append_int64(fields_[record_field].values, found.record.value_or(0));
    fields_[record_field].sizes.push_back(found.record ? 1 : 0);
    for (std::uint64_t const item : found.indices)
        append_int64(fields_[indices_field].values, item);
    fields_[indices_field].sizes.push_back(static_cast<std::uint32_t>(found.indices.size()));
}

arrow_column error_columns::join(std::span<error_columns> parts) {
    arrow_column structs{"item", "+s"};
    for (error_columns const& part : parts)
        structs.length += part.count_;
    std::vector<std::uint32_t> sizes;
    for (std::size_t index = 0; index < error_fields.size(); ++index) {
        std::string values;
        values.reserve(
            std::accumulate(parts.begin(), parts.end(), std::size_t{0}, [&](std::size_t sum, auto& part) {
                return sum + part.fields_[index].values.size();
            }));
        sizes.clear();
        for (error_columns& part : parts) {
            field const taken = std::move(part.fields_[index]);
            values += taken.values;
            sizes.insert(sizes.end(), taken.sizes.begin(), taken.sizes.end());
        }
        char const* const name = error_fields[index].name;
        arrow_column& column = structs.children.emplace_back();
        if (error_fields[index].text != nullptr) {
            column = {name, "u"};
            column.buffers.push_back(std::move(values));
            set_offsets(column, sizes);
        } else if (index == indices_field) {
            column = {name, "+l"};
            column.children.push_back(int64_column("item", std::move(values)));
            set_offsets(column, sizes);
        } else {
            column = int64_column(name, std::move(values));
            column.null_count = static_cast<std::size_t>(std::ranges::count(sizes, 0));
            column.validity = to_bitmap(sizes.size(), [&](std::size_t row) { return sizes[row] != 0; });
        }
    }
    return structs;
}

} // namespace sluice::python
