#include <system_error>
#include <utility>

#include <unistd.h>

#include "binding.hpp"
#include "results.hpp"
#include "validate/output_file.hpp"

#include <sluice/schema.hpp>

namespace sluice::python {
namespace {

module_part const* last_part = nullptr;

/// While Python exits, it ends a daemon thread that asks for the GIL by unwinding its stack. Through C++
/// frames that would abort the process, so the thread sleeps here until the end.
template <class Call>
[[gnu::noinline]] void sleep_if_exiting(Call const& call) {
    try {
        call();
    } catch (...) {
        for (;;)
            pause();
    }
}

void raise_os_error(int number, std::string const& message) {
    PyErr_SetObject(PyExc_OSError, nb::make_tuple(number, to_str(message)).ptr());
}

void translate_exception(std::exception_ptr const& thrown, void* /*payload*/) {
    try {
        std::rethrow_exception(thrown);
    } catch (schema_error const& failure) {
        nb::object const type = nb::module_::import_("sluice._results").attr("SchemaError");
        PyErr_SetObject(type.ptr(), to_str(failure.what()).ptr());
    } catch (std::invalid_argument const& failure) {
        PyErr_SetObject(PyExc_ValueError, to_str(failure.what()).ptr());
    } catch (std::system_error const& failure) {
        raise_os_error(failure.code().value(), failure.what());
    } catch (app::output_closed const&) {
        raise_os_error(EPIPE, "the reader of the output has gone");
    }
}

} // namespace

module_part::module_part(void (*define_part)(nb::module_&)) noexcept
    : define{define_part}, next{std::exchange(last_part, this)} {}

without_gil::~without_gil() {
    if (state_ != nullptr)
        sleep_if_exiting([&] { PyEval_RestoreThread(state_); });
}

std::optional<std::string> without_gil::call(nb::handle function, std::string const& argument) const {
    sleep_if_exiting([&] { PyEval_RestoreThread(state_); });
    std::unique_ptr<PyThreadState, void (*)(PyThreadState*)> const releaser{
        state_, [](PyThreadState* /*state*/) { PyEval_SaveThread(); }};
    nb::object const given = to_str(argument);
    nb::object result;
    sleep_if_exiting(
        [&] { result = nb::steal(PyObject_CallFunctionObjArgs(function.ptr(), given.ptr(), nullptr)); });
    if (!result)
        throw nb::python_error{};
    return result.is_none() ? std::nullopt : std::optional{to_string(result)};
}

held_bytes::held_bytes(nb::handle source) : owner_{nb::borrow(source)} {
    if (PyUnicode_Check(source.ptr()) != 0) {
        Py_ssize_t size = 0;
        if (char const* const text = PyUnicode_AsUTF8AndSize(source.ptr(), &size)) {
            view_ = {text, static_cast<std::size_t>(size)};
            return;
        }
        PyErr_Clear(); // A lone surrogate is a fault of the data, and is reported with its place.
        owner_ = source.attr("encode")("utf-8", "surrogatepass");
    }
    if (PyObject_GetBuffer(owner_.ptr(), &buffer_, PyBUF_SIMPLE) != 0)
        throw nb::python_error{};
    view_ = {static_cast<char const*>(buffer_.buf), static_cast<std::size_t>(buffer_.len)};
}

} // namespace sluice::python

NB_MODULE(_native, module) { // NOLINT(performance-unnecessary-value-param)
    using namespace sluice::python;
    nb::set_leak_warnings(false);
    nb::register_exception_translator(translate_exception);
    module.attr("VERSION") = SLUICE_VERSION;
    for (module_part const* part = last_part; part != nullptr; part = part->next)
        part->define(module);
}
