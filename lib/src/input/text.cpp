#include <array>
#include <cstring>
#include <utility>

#include <unicode/ucnv.h>
#include <unicode/ucnv_cb.h>

#include "input/converter.hpp"
#include "value/json_text.hpp"
#include "value/utf8.hpp"

namespace sluice::detail {
namespace {

// Bytes that cannot be decoded cross ICU's UTF-16 pivot as one of these lone surrogates, and come out as
// bytes that are not UTF-8. So the parser reports them in their place.
constexpr UChar bad_surrogate = 0xDC00;
constexpr UChar bad_bytes = 0xDC01;

void mark_fault(void const* /*context*/, UConverterToUnicodeArgs* arguments, char const* /*bytes*/,
                std::int32_t /*size*/, UConverterCallbackReason reason, UErrorCode* status) {
    if (reason > UCNV_IRREGULAR)
        return;
    bool const is_surrogate =
        ucnv_getMinCharSize(arguments->converter) == 2 && *status == U_ILLEGAL_CHAR_FOUND;
    *status = U_ZERO_ERROR;
    ucnv_cbToUWriteUChars(arguments, is_surrogate ? &bad_surrogate : &bad_bytes, 1, 0, status);
}

void spell_fault(void const* /*context*/, UConverterFromUnicodeArgs* arguments, UChar const* /*units*/,
                 std::int32_t /*size*/, UChar32 point, UConverterCallbackReason reason, UErrorCode* status) {
    if (reason > UCNV_IRREGULAR)
        return;
    std::string_view const bytes = point == bad_bytes ? undecodable_mark : "\xED\xA0\x80";
    *status = U_ZERO_ERROR;
    ucnv_cbFromUWriteBytes(arguments, bytes.data(), static_cast<std::int32_t>(bytes.size()), 0, status);
}

icu::LocalUConverterPointer open_converter(std::string const& encoding) {
    UErrorCode status = U_ZERO_ERROR;
    icu::LocalUConverterPointer opened{ucnv_open(encoding.c_str(), &status)};
    ucnv_setToUCallBack(opened.getAlias(), mark_fault, nullptr, nullptr, nullptr, &status);
    ucnv_setFromUCallBack(opened.getAlias(), spell_fault, nullptr, nullptr, nullptr, &status);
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
            std::string_view text{room.data(), written};
            if (!text.empty() && std::exchange(is_at_start_, false) && text.starts_with(byte_order_mark)) {
                text.remove_prefix(byte_order_mark.size());
                std::memmove(room.data(), text.data(), text.size());
            }
            out.commit(text.size());
            if (U_FAILURE(status) != 0 && status != U_BUFFER_OVERFLOW_ERROR)
                throw decode_error{std::string{"cannot decode the text: "} + u_errorName(status)};
        }
    }

    icu::LocalUConverterPointer source_;
    icu::LocalUConverterPointer target_ = open_converter("UTF-8");
    bool is_at_start_ = true;
    std::array<UChar, 4096> pivot_{};
    UChar* pivot_read_ = pivot_.data();
    UChar* pivot_written_ = pivot_.data();
};

} // namespace

std::unique_ptr<converter> make_text_converter(std::string const& encoding) {
    return std::make_unique<text_converter>(encoding);
}

} // namespace sluice::detail
