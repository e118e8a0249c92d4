#pragma once
// Arrow's C data interface, through which columns pass in capsules without a copy or an Arrow library.

#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "binding.hpp"

namespace sluice::python {

// The interface fixes the layout of these three.

struct arrow_schema {
    char const* format = nullptr;
    char const* name = nullptr;
    char const* metadata = nullptr;
    std::int64_t flags = 0;
    std::int64_t child_count = 0;
    arrow_schema** children = nullptr;
    arrow_schema* dictionary = nullptr;
    void (*release)(arrow_schema*) = nullptr;
    void* private_data = nullptr;
};

struct arrow_array {
    std::int64_t length = 0;
    std::int64_t null_count = 0;
    std::int64_t offset = 0;
    std::int64_t buffer_count = 0;
    std::int64_t child_count = 0;
    void const** buffers = nullptr;
    arrow_array** children = nullptr;
    arrow_array* dictionary = nullptr;
    void (*release)(arrow_array*) = nullptr;
    void* private_data = nullptr;
};

struct arrow_stream {
    int (*get_schema)(arrow_stream*, arrow_schema*) = nullptr;
    int (*get_next)(arrow_stream*, arrow_array*) = nullptr;
    char const* (*get_last_error)(arrow_stream*) = nullptr;
    void (*release)(arrow_stream*) = nullptr;
    void* private_data = nullptr;
};

template <class Struct>
struct arrow_deleter {
    void operator()(Struct* owned) const {
        if (owned->release != nullptr)
            owned->release(owned);
        delete owned;
    }
};

template <class Struct>
using arrow_ptr = std::unique_ptr<Struct, arrow_deleter<Struct>>;

/// A column of strings or bytes, where its owner keeps it. It is made and destroyed with the GIL.
class text_column {
public:
    /// From the capsules of `__arrow_c_array__`, or that of `__arrow_c_stream__`.
    explicit text_column(nb::handle capsules);

    [[nodiscard]] std::size_t size() const { return starts_.back(); }
    /// Strings, as against bytes, which may be packed or in any encoding.
    [[nodiscard]] bool is_utf8() const { return is_utf8_; }
    /// The cells from that row on. A null one is empty.
    void read(std::size_t row, std::span<std::string_view> cells, std::span<bool> is_null) const;

private:
    enum class layout : std::uint8_t { offsets, large_offsets, views, nulls };

    void set_layout(arrow_schema const& type);
    void add(arrow_ptr<arrow_array> chunk);
    [[nodiscard]] std::string_view cell(arrow_array const& chunk, std::size_t slot) const;

    layout layout_ = layout::nulls;
    bool is_utf8_ = false;
    std::vector<arrow_ptr<arrow_array>> chunks_;
    std::vector<std::size_t> starts_{0}; ///< The first row of each chunk, and then their end.
};

/// An array that is ours, with its type.
struct arrow_column {
    std::string name;
    std::string format;
    std::size_t length = 0;
    std::size_t null_count = 0;
    std::string validity = {};             ///< Unused if there are no nulls.
    std::vector<std::string> buffers = {}; ///< Those after it.
    std::vector<arrow_column> children = {};
};

/// What `__arrow_c_array__` returns.
nb::tuple export_array(std::shared_ptr<arrow_column const> const& column);

} // namespace sluice::python
