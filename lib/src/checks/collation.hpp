#pragma once

#include <compare>
#include <memory>
#include <optional>
#include <string_view>

struct UCollator;

namespace sluice::detail {

/// An order of strings. Threads can share one.
class collation {
public:
    /// By code point.
    collation() = default;

    /// `culture` is `none` or a language tag. Gives nothing for a tag that ICU has no rules for.
    static std::optional<collation> of(std::string_view culture, bool ignore_case);

    [[nodiscard]] std::weak_ordering compare(std::string_view left, std::string_view right) const;

private:
    std::shared_ptr<UCollator> collator_;
    bool ignore_case_ = false;
};

} // namespace sluice::detail
