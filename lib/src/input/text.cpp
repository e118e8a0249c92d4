// Converts text to UTF-8: iconv or ICU turns the bytes into code points, which are corrected and encoded.

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <utility>
#include <vector>

#include <iconv.h>
#include <unicode/ucnv.h>

#include "input/binary.hpp"
#include "input/converter.hpp"
#include "input/encoding_names.hpp"
#include "value/json_text.hpp"
#include "value/utf8.hpp"

namespace sluice::detail {
namespace {

using character_additions = std::span<character_addition const>;

/// Stands for a surrogate that lacks its other half.
constexpr char32_t bad_surrogate = 0xD800;

/// Turns bytes into code points through one library's table. What cannot be decoded becomes `bad_bytes`
/// or `bad_surrogate`, in its place.
class character_decoder : public interface {
public:
    /// Takes all the bytes, and adds to `out`. After the last bytes, the decoder is ready for another text.
    virtual void decode(std::string_view bytes, bool is_last, std::u32string& out) = 0;
};

class iconv_decoder final : public character_decoder {
public:
    iconv_decoder(iconv_t handle, character_additions additions) : handle_{handle}, additions_{additions} {}
    ~iconv_decoder() override { iconv_close(handle_); }

    void decode(std::string_view bytes, bool is_last, std::u32string& out) override {
        pending_ += bytes;
        char* next = pending_.data();
        std::size_t left = pending_.size();
        while (left != 0) {
            int const error = convert(&next, &left, out);
            if (error == 0 || error == E2BIG)
                continue;
            if (error == EINVAL && !is_last) // The rest of a character is yet to come.
                break;
            std::string_view const rest{next, left};
            auto const added = std::ranges::find_if(additions_, [&](character_addition const& addition) {
                return rest.starts_with(addition.bytes);
            });
            bool const is_added = added != additions_.end();
            out += is_added ? added->character | added_flag : bad_bytes;
            std::size_t const size = is_added ? added->bytes.size() : std::min<std::size_t>(left, 1);
            next += size;
            left -= size;
        }
        pending_.erase(0, pending_.size() - left);
        if (is_last)
            convert(nullptr, nullptr, out);
    }

private:
    /// Returns the `errno` with which iconv stopped, or 0.
    int convert(char** next, std::size_t* left, std::u32string& out) {
        auto* end = reinterpret_cast<char*>(points_.data());
        std::size_t space = sizeof points_;
        int const error = iconv(handle_, next, left, &end, &space) == SIZE_MAX ? errno : 0;
        std::span const points{points_.data(), points_.size() - space / sizeof(wchar_t)};
        std::size_t const start = out.size();
        out.resize(start + points.size());
        std::ranges::transform(points, out.data() + start, [](wchar_t given) {
            auto const point = std::bit_cast<char32_t>(given);
            if (is_high_surrogate(point) || is_low_surrogate(point))
                return bad_surrogate;
            return point > last_code_point ? bad_bytes : point;
        });
        return error;
    }

    iconv_t handle_;
    character_additions additions_;
    std::string pending_;
    std::array<wchar_t, 2048> points_{};
};

class icu_decoder final : public character_decoder {
public:
    icu_decoder(icu::LocalUConverterPointer converter, character_additions additions)
        : converter_{std::move(converter)}, additions_{additions} {}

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
                out += character_for_error(status);
            }
        }
        if (is_last)
            end_pair(out);
    }

private:
    void append(std::u16string_view units, std::u32string& out) {
        // Most texts have no surrogates, and a vectorised count and copy make those twice as fast.
        unsigned surrogates = 0;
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

    [[nodiscard]] char32_t character_for_error(UErrorCode error) const {
        constexpr std::array input_errors{U_INVALID_CHAR_FOUND, U_ILLEGAL_CHAR_FOUND, U_TRUNCATED_CHAR_FOUND,
                                          U_ILLEGAL_ESCAPE_SEQUENCE, U_UNSUPPORTED_ESCAPE_SEQUENCE};
        if (std::ranges::count(input_errors, error) == 0)
            throw data_error{std::string{"cannot decode the text: "} + u_errorName(error)};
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
    character_additions additions_;
    std::array<UChar, 2048> units_{};
    char32_t high_ = 0; ///< A surrogate that waits for its other half.
};

std::unique_ptr<character_decoder> open_iconv(std::string const& name, character_additions additions = {}) {
    if (name.empty()) // To iconv, an empty name means the locale's encoding.
        return nullptr;
    iconv_t handle = iconv_open("WCHAR_T", name.c_str());
    if (reinterpret_cast<std::intptr_t>(handle) == -1)
        return nullptr;
    return std::make_unique<iconv_decoder>(handle, additions);
}

std::unique_ptr<character_decoder> open_icu(std::string const& name, character_additions additions = {}) {
    UErrorCode status = U_ZERO_ERROR;
    icu::LocalUConverterPointer opened{name.empty() ? nullptr : ucnv_open(name.c_str(), &status)};
    if (opened.getAlias() == nullptr)
        return nullptr;
    ucnv_setToUCallBack(opened.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr, &status);
    return std::make_unique<icu_decoder>(std::move(opened), additions);
}

std::unique_ptr<character_decoder> open_undefined(std::string const& name) {
    std::string const plain_name = plain_encoding_name(name);
    // A slash would give iconv an option, or ICU a path. A zero byte would cut the name short.
    if (plain_name.empty() || is_one_of('/', name) || is_one_of('\0', name))
        return nullptr;
    if (is_one_of(',', name)) // As in ICU's "ibm-1047,swaplfnl".
        return open_icu(name);
    std::string with_hyphens = name;
    std::ranges::replace(with_hyphens, '_', '-');
    std::ranges::replace(with_hyphens, ' ', '-');
    for (std::string const& variant : {name, with_hyphens, plain_name})
        if (auto opened = open_iconv(variant))
            return opened;
    return open_icu(name);
}

/// `known` is what `find_encoding` gave for the name.
std::unique_ptr<character_decoder> open_decoder(std::string const& name, encoding_definition const* known) {
    if (known == nullptr) {
        if (auto opened = open_undefined(name))
            return opened;
        throw std::invalid_argument{"unknown encoding " + in_quotes(name) +
                                    "; try a name such as windows-1252, iso-8859-1 or shift_jis"};
    }
    if (auto opened = open_iconv(known->iconv_name, known->additions))
        return opened;
    if (auto opened = open_icu(known->icu_name, known->additions))
        return opened;
    throw std::invalid_argument{"this system has no table for the encoding " + in_quotes(name) +
                                "; convert the input to UTF-8 first"};
}

class text_converter final : public converter {
public:
    explicit text_converter(std::string const& encoding) {
        encoding_definition const* const known = find_encoding(encoding);
        decoder_ = open_decoder(encoding, known);
        if (known != nullptr)
            corrections_.assign(known->corrections.begin(), known->corrections.end());
        keep_ascii();
    }

    void convert(std::string_view bytes, byte_sink& out) override {
        while (!bytes.empty() && out.wants_more())
            out.write(transcode(take_front(bytes, 16U << 10U), false));
    }
    void finish(byte_sink& out) override { out.write(transcode("", true)); }

    /// What cannot be decoded comes out as bytes that are not UTF-8, so the parser reports it in its place.
    std::string_view transcode(std::string_view bytes, bool is_last) {
        std::u32string_view points = decode(bytes, is_last);
        if (!points.empty() && std::exchange(is_at_start_, false) && points.front() == 0xFEFF)
            points.remove_prefix(1);
        text_.resize(std::max(text_.size(), 4 * points.size()));
        char* end = text_.data();
        for (char32_t const point : points)
            end = put(point >= ' ' && point <= '~' ? point : correct(point), end);
        return text_between(text_.data(), end);
    }

private:
    std::u32string_view decode(std::string_view bytes, bool is_last) {
        points_.clear();
        decoder_->decode(bytes, is_last, points_);
        return points_;
    }

    /// Some tables put a currency sign in the place of `\` and an overline in that of `~`, and IBM's rotate
    /// three control characters. Programs that write JSON mean ASCII by these bytes.
    void keep_ascii() {
        if (decode("{[\"Aa0]}", true) != U"{[\"Aa0]}")
            return;
        for (char const byte : std::string_view{"\\~%\x1A\x1C\x7F"}) {
            std::u32string_view const given = decode({&byte, 1}, true);
            if (given.size() == 1 && given[0] != byte_of(byte) && given[0] != bad_bytes)
                corrections_.push_back({given[0], given[0], byte_of(byte)});
        }
    }

    [[nodiscard]] char32_t correct(char32_t point) const {
        for (character_correction const& correction : corrections_)
            if (point >= correction.first && point <= correction.last)
                return correction.right == bad_bytes ? bad_bytes
                                                     : correction.right + (point - correction.first);
        return point & ~added_flag;
    }

    static char* put(char32_t point, char* at) {
        return point == bad_bytes ? std::ranges::copy(undecodable_mark, at).out : put_code_point(at, point);
    }

    std::unique_ptr<character_decoder> decoder_;
    std::vector<character_correction> corrections_;
    std::u32string points_;
    std::string text_;
    bool is_at_start_ = true;
};

} // namespace

std::string to_utf8(std::string_view bytes, std::string const& encoding) {
    return std::string{text_converter{encoding}.transcode(bytes, true)};
}

std::unique_ptr<converter> make_text_converter(std::string const& encoding) {
    return std::make_unique<text_converter>(encoding);
}

} // namespace sluice::detail
