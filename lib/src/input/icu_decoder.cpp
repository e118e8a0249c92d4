#include <algorithm>
#include <array>
#include <utility>

#include <unicode/ucnv.h>

#include "input/character_decoder.hpp"
#include "input/converter.hpp"
#include "value/utf8.hpp"

namespace sluice::detail {
namespace {

class icu_decoder final : public character_decoder {
public:
    icu_decoder(icu::LocalUConverterPointer converter, std::span<character_addition const> additions)
        : converter_{std::move(converter)}, additions_{additions} {
        UErrorCode status = U_ZERO_ERROR;
        ucnv_setToUCallBack(converter_.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr,
                            &status);
    }

    void decode(std::string_view bytes, bool is_last, std::u32string& out) override {
        char const* next = bytes.data();
        for (UErrorCode status = U_BUFFER_OVERFLOW_ERROR; U_FAILURE(status) != 0;) {
            status = U_ZERO_ERROR;
            UChar* end = units_.data();
            ucnv_toUnicode(converter_.getAlias(), &end, units_.data() + units_.size(), &next,
                           bytes.data() + bytes.size(), nullptr, static_cast<UBool>(is_last), &status);
            append({units_.data(), end}, out);
            if (U_FAILURE(status) != 0 && status != U_BUFFER_OVERFLOW_ERROR) {
                end_pair(out);
                out += character_for_fault(status);
            }
        }
        if (is_last)
            end_pair(out);
    }

private:
    void append(std::u16string_view units, std::u32string& out) {
        unsigned surrogates = 0; // Counted, and not searched for, so that the loop is vectorised.
        for (char16_t const unit : units)
            surrogates += (unit & 0xF800U) == 0xD800 ? 1 : 0;
        if (surrogates == 0 && high_ == 0) {
            out.resize(out.size() + units.size());
            std::ranges::copy(units, out.data() + out.size() - units.size());
            return;
        }
        for (char32_t const unit : units) {
            if (high_ != 0 && is_low_surrogate(unit)) {
                out += join_surrogates(std::exchange(high_, 0), unit);
                continue;
            }
            end_pair(out);
            if (is_high_surrogate(unit))
                high_ = unit;
            else
                out += is_low_surrogate(unit) ? bad_surrogate : unit;
        }
    }

    void end_pair(std::u32string& out) {
        if (std::exchange(high_, 0) != 0)
            out += bad_surrogate;
    }

    [[nodiscard]] char32_t character_for_fault(UErrorCode error) const {
        if (error != U_INVALID_CHAR_FOUND && error != U_ILLEGAL_CHAR_FOUND &&
            error != U_TRUNCATED_CHAR_FOUND && error != U_ILLEGAL_ESCAPE_SEQUENCE &&
            error != U_UNSUPPORTED_ESCAPE_SEQUENCE)
            throw format_error{std::string{"cannot decode the text: "} + u_errorName(error)};
        if (ucnv_getMinCharSize(converter_.getAlias()) == 2 && error == U_ILLEGAL_CHAR_FOUND)
            return bad_surrogate;
        std::array<char, 32> bytes{};
        auto size = static_cast<std::int8_t>(bytes.size());
        UErrorCode status = U_ZERO_ERROR;
        ucnv_getInvalidChars(converter_.getAlias(), bytes.data(), &size, &status);
        std::string_view const refused{bytes.data(), static_cast<std::uint8_t>(size)};
        auto const added = std::ranges::find(additions_, refused, &character_addition::bytes);
        return added != additions_.end() ? added->character | added_flag : bad_bytes;
    }

    icu::LocalUConverterPointer converter_;
    std::span<character_addition const> additions_;
    std::array<UChar, 2048> units_{};
    char32_t high_ = 0; ///< A surrogate that waits for its other half.
};

} // namespace

std::unique_ptr<character_decoder> open_icu(std::string const& name,
                                            std::span<character_addition const> additions) {
    UErrorCode status = U_ZERO_ERROR;
    icu::LocalUConverterPointer opened{name.empty() ? nullptr : ucnv_open(name.c_str(), &status)};
    if (opened.getAlias() == nullptr)
        return nullptr;
    return std::make_unique<icu_decoder>(std::move(opened), additions);
}

} // namespace sluice::detail
