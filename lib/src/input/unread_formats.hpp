#pragma once
// The formats that people take for data and Sluice does not read. Saying which one it is helps more than a
// syntax error, and keeps a run from counting the file as checked.

#include <optional>
#include <string>
#include <string_view>

namespace sluice::detail {

/// Whether the bytes have a control character that no JSON text has.
bool has_binary_bytes(std::string_view bytes);

/// What the stream is and what to do about it, if its first bytes tell.
std::optional<std::string> refusal_of_format(std::string_view start);

/// Whether more bytes could make `refusal_of_format` give an answer.
bool may_become_unread_format(std::string_view start);

} // namespace sluice::detail
