#pragma once
// What the parts of the module `sluice._native` share. The package `sluice` is its only user.

#include <string_view>

#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

namespace sluice::python {

namespace nb = nanobind;

/// Each source file has one at namespace scope, which adds that file's classes and functions to the module.
struct module_part {
    explicit module_part(void (*define)(nb::module_& module)) noexcept;

    void (*define)(nb::module_& module);
    module_part const* next;
};

/// Releases the GIL while it lives.
class without_gil {
public:
    explicit without_gil(bool releases = true) : state_{releases ? PyEval_SaveThread() : nullptr} {}
    without_gil(without_gil const&) = delete;
    without_gil& operator=(without_gil const&) = delete;
    ~without_gil();

    /// Takes the GIL for one call of a function from a `str` to text or None.
    std::optional<std::string> call(nb::handle function, std::string const& argument) const;

private:
    PyThreadState* state_;
};

/// The bytes of a buffer, or the UTF-8 of a `str`. It is made and destroyed with the GIL.
class held_bytes {
public:
    explicit held_bytes(nb::handle source);
    held_bytes(held_bytes const&) = delete;
    held_bytes& operator=(held_bytes const&) = delete;
    ~held_bytes() { PyBuffer_Release(&buffer_); }

    [[nodiscard]] std::string_view view() const { return view_; }

private:
    nb::object owner_;
    Py_buffer buffer_{};
    std::string_view view_;
};

inline std::string to_string(nb::handle source) {
    return std::string{held_bytes{source}.view()};
}

inline nb::bytes to_bytes(std::string_view text) {
    return nb::bytes{text.data(), text.size()};
}

} // namespace sluice::python
