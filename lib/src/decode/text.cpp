#include <array>

#include <unicode/ucnv.h>

#include "decode/stage.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

icu::LocalUConverterPointer open_converter(std::string const& encoding) {
    UErrorCode status = U_ZERO_ERROR;
    icu::LocalUConverterPointer opened{ucnv_open(encoding.c_str(), &status)};
    ucnv_setToUCallBack(opened.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr, &status);
    if (U_FAILURE(status) != 0 || encoding.find('\0') != std::string::npos)
        throw std::invalid_argument{"unknown encoding " + in_quotes(encoding) +
                                    "; try a name such as windows-1252, iso-8859-1 or shift_jis"};
    return opened;
}

class text_converter final : public converter {
public:
    explicit text_converter(std::string const& encoding) : source_{open_converter(encoding)} {}

    void convert(std::string_view bytes, byte_sink& out) override {
        constexpr std::size_t most_per_call = 1U << 30U; // ICU counts in 32 bits.
        for (std::size_t at = 0; at < bytes.size(); at += most_per_call)
            run(bytes.substr(at, most_per_call), false, out);
    }
    void finish(byte_sink& out) override { run("", true, out); }

private:
    void run(std::string_view bytes, bool is_last, byte_sink& out) {
        char const* next = bytes.data();
        UErrorCode status = U_BUFFER_OVERFLOW_ERROR;
        while (U_FAILURE(status) != 0 && out.wants_more()) {
            std::span<char> const room = out.prepare();
            char* written = room.data();
            status = U_ZERO_ERROR;
            ucnv_convertEx(target_.getAlias(), source_.getAlias(), &written, room.data() + room.size(), &next,
                           bytes.data() + bytes.size(), pivot_.data(), &pivot_read_, &pivot_written_,
                           pivot_.data() + pivot_.size(), 0, static_cast<UBool>(is_last), &status);
            out.commit(static_cast<std::size_t>(written - room.data()));
            if (U_FAILURE(status) != 0 && status != U_BUFFER_OVERFLOW_ERROR)
                out.write(stand_in_for(status));
        }
    }

    /// Bytes that cannot be decoded become bytes that are not UTF-8, so the parser reports them in place.
    [[nodiscard]] std::string_view stand_in_for(UErrorCode status) const {
        if (status != U_ILLEGAL_CHAR_FOUND && status != U_INVALID_CHAR_FOUND &&
            status != U_TRUNCATED_CHAR_FOUND && status != U_ILLEGAL_ESCAPE_SEQUENCE &&
            status != U_UNSUPPORTED_ESCAPE_SEQUENCE)
            throw decode_error{std::string{"cannot decode the text: "} + u_errorName(status)};
        bool const is_utf16 = ucnv_getMinCharSize(source_.getAlias()) == 2;
        return is_utf16 && status == U_ILLEGAL_CHAR_FOUND ? "\xED\xA0\x80" : "\xFF";
    }

    icu::LocalUConverterPointer source_;
    icu::LocalUConverterPointer target_ = open_converter("UTF-8");
    std::array<UChar, 4096> pivot_{};
    UChar* pivot_read_ = pivot_.data();
    UChar* pivot_written_ = pivot_.data();
};

} // namespace

std::unique_ptr<converter> make_text_converter(std::string const& encoding) {
    return std::make_unique<text_converter>(encoding);
}

} // namespace sluice::detail
