#pragma once

namespace sluice::detail {

/// Why a text is not of a format. It costs nothing to make, so one function both judges and explains.
struct format_fault {
    /// A clause, in which `{}` stands for the character at `at`. Null if the text is sound.
    char const* reason = nullptr;
    char const* at = nullptr;

    explicit operator bool() const { return reason != nullptr; }
};

constexpr format_fault fault_unless(bool is_sound, char const* reason) {
    return {is_sound ? nullptr : reason};
}

} // namespace sluice::detail
