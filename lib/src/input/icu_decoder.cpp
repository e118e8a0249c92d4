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
        std::size_t const start = out.size();
        out.resize(start + units.size() + 1);
        char32_t* end = out.data() + start;
        char32_t high = high_;
        for (char32_t const unit : units) {
            if (high == 0 && (unit < 0xD800 || unit > 0xDFFF)) {
                *end++ = unit;
            } else if (high != 0 && is_low_surrogate(unit)) {
                *end++ = join_surrogates(std::exchange(high, 0), unit);
            } else {
                if (high != 0)
                    *end++ = bad_surrogate;
                high = is_high_surrogate(unit) ? unit : 0;
                if (high == 0)
                    *end++ = is_low_surrogate(unit) ? bad_surrogate : unit;
            }
        }
        high_ = high;
        out.resize(static_cast<std::size_t>(end - out.data()));
    }

    void end_pair(std::u32string& out) {
        if (std::exchange(high_, 0) != 0)
            out += bad_surrogate;
    }

    [[nodiscard]] char32_t character_for_fault(UErrorCode fault) const {
        if (fault != U_INVALID_CHAR_FOUND && fault != U_ILLEGAL_CHAR_FOUND &&
            fault != U_TRUNCATED_CHAR_FOUND && fault != U_ILLEGAL_ESCAPE_SEQUENCE &&
            fault != U_UNSUPPORTED_ESCAPE_SEQUENCE)
            throw format_error{std::string{"cannot decode the text: "} + u_errorName(fault)};
        if (ucnv_getMinCharSize(converter_.getAlias()) == 2 && fault == U_ILLEGAL_CHAR_FOUND)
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
