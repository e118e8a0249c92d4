#include "checks/collation.hpp"

#include <algorithm>
#include <stdexcept>
#include <string>

#include <unicode/locid.h>
#include <unicode/ucol.h>

namespace sluice::detail {
namespace {

/// ICU silently falls back on its root order for a language that it has never heard of.
bool is_known(icu::Locale const& locale) {
    std::int32_t count = 0;
    icu::Locale const* const available = icu::Locale::getAvailableLocales(count);
    bool const has_language = std::any_of(available, available + count, [&](icu::Locale const& candidate) {
        return std::string_view{candidate.getLanguage()} == locale.getLanguage();
    });
    std::string_view const region = locale.getCountry();
    return has_language && (region.size() != 2 || *locale.getISO3Country() != '\0' || region == "XK");
}

} // namespace

std::optional<collation> collation::of(std::string_view culture, bool ignore_case) {
    collation result;
    result.ignore_case_ = ignore_case;
    if (culture == "none")
        return result;
    UErrorCode status = U_ZERO_ERROR;
    icu::Locale const locale = icu::Locale::forLanguageTag(culture, status);
    if (U_FAILURE(status) != 0 || !is_known(locale))
        return std::nullopt;
    result.collator_ = {ucol_open(locale.getName(), &status), ucol_close};
    ucol_setAttribute(result.collator_.get(), UCOL_NORMALIZATION_MODE, UCOL_ON, &status);
    if (ignore_case)
        ucol_setAttribute(result.collator_.get(), UCOL_STRENGTH, UCOL_SECONDARY, &status);
    return U_SUCCESS(status) != 0 ? std::optional{result} : std::nullopt;
}

std::weak_ordering collation::compare(std::string_view left, std::string_view right) const {
    if (!collator_ && !ignore_case_)
        return left.compare(right) <=> 0;
    if (std::max(left.size(), right.size()) > INT32_MAX)
        throw std::length_error{"a string of over 2 GiB cannot be collated"};
    if (!collator_)
        return icu::UnicodeString::fromUTF8(left).caseCompare(icu::UnicodeString::fromUTF8(right),
                                                              U_COMPARE_CODE_POINT_ORDER) <=> 0;
    UErrorCode status = U_ZERO_ERROR;
    int const order = ucol_strcollUTF8(collator_.get(), left.data(), static_cast<std::int32_t>(left.size()),
                                       right.data(), static_cast<std::int32_t>(right.size()), &status);
    if (U_FAILURE(status) != 0)
        throw std::runtime_error{std::string{"cannot collate: "} + u_errorName(status)};
    return order <=> 0;
}

} // namespace sluice::detail
