#include <array>
#include <utility>
#include <vector>

#include "input/binary.hpp"
#include "input/character_decoder.hpp"
#include "input/converter.hpp"
#include "value/json_text.hpp"
#include "value/utf8.hpp"

namespace sluice::detail {
namespace {

/// For a name that has no definition. A slash would give iconv an option, or ICU a path.
std::unique_ptr<character_decoder> open_by_name(std::string const& name, std::string const& plain_name) {
    if (plain_name.empty() || name.find('/') != std::string::npos)
        return nullptr;
    if (name.find(',') != std::string::npos) // As in ICU's "ibm-1047,swaplfnl".
        return open_icu(name, {});
    std::string with_hyphens = name;
    std::ranges::replace_if(
        with_hyphens, [](char c) { return c == '_' || c == ' '; }, '-');
    for (std::string const& lexeme : {name, with_hyphens, plain_name})
        if (std::unique_ptr<character_decoder> opened = open_iconv(lexeme, {}))
            return opened;
    return open_icu(name, {});
}

class text_converter final : public converter {
public:
    explicit text_converter(std::string const& encoding) {
        std::string const plain_name = plain_encoding_name(encoding);
        bool const has_zero = encoding.find('\0') != std::string::npos;
        encoding_definition const* const known = has_zero ? nullptr : find_encoding(plain_name);
        if (known != nullptr) {
            corrections_.assign(known->corrections.begin(), known->corrections.end());
            decoder_ = open_iconv(std::string{known->iconv_name}, known->additions);
            if (!decoder_)
                decoder_ = open_icu(std::string{known->icu_name}, known->additions);
        } else if (!has_zero) {
            decoder_ = open_by_name(encoding, plain_name);
        }
        if (!decoder_ && known != nullptr)
            throw std::invalid_argument{"this system has no table for the encoding " + in_quotes(encoding) +
                                        "; convert the input to UTF-8 first"};
        if (!decoder_)
            throw std::invalid_argument{"unknown encoding " + in_quotes(encoding) +
                                        "; try a name such as windows-1252, iso-8859-1 or shift_jis"};
        keep_ascii();
    }

    void convert(std::string_view bytes, byte_sink& out) override {
        while (!bytes.empty() && out.wants_more())
            run(take_front(bytes, 16U << 10U), false, out);
    }
    void finish(byte_sink& out) override { run("", true, out); }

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

    /// What cannot be decoded comes out as bytes that are not UTF-8, so the parser reports it in its place.
    void run(std::string_view bytes, bool is_last, byte_sink& out) {
        std::u32string_view points = decode(bytes, is_last);
        if (!points.empty() && std::exchange(is_at_start_, false) && points.front() == 0xFEFF)
            points.remove_prefix(1);
        text_.resize(std::max(text_.size(), 4 * points.size()));
        char* end = text_.data();
        constexpr std::size_t block_size = 16;
        for (; points.size() >= block_size; points.remove_prefix(block_size)) {
            std::array<char, block_size> narrowed{};
            unsigned others = 0;
            for (std::size_t i = 0; i < block_size; ++i) {
                narrowed[i] = static_cast<char>(points[i]);
                // `keep_ascii` may correct 0x1A, 0x1C and 0x7F.
                others |=
                    static_cast<unsigned>(points[i] >= 0x7F) | static_cast<unsigned>(points[i] - 0x1A <= 2);
            }
            end = others == 0 ? std::ranges::copy(narrowed, end).out : put(points.substr(0, block_size), end);
        }
        out.write(text_between(text_.data(), put(points, end)));
    }

    char* put(std::u32string_view points, char* end) const {
        for (char32_t const given : points) {
            char32_t const point = given >= ' ' && given <= '~' ? given : correct(given);
            if (point < 0x80)
                *end++ = static_cast<char>(point);
            else if (point == bad_bytes)
                end += undecodable_mark.copy(end, undecodable_mark.size());
            else
                end = put_sequence(point, end);
        }
        return end;
    }

    static char* put_sequence(char32_t point, char* at) {
        unsigned followers = 1 + (point >= 0x800 ? 1 : 0) + (point >= 0x10000 ? 1 : 0);
        *at++ = static_cast<char>(0xFF80U >> followers | point >> (6 * followers));
        while (followers-- > 0)
            *at++ = static_cast<char>(0x80U | (point >> (6 * followers) & 0x3FU));
        return at;
    }

    std::unique_ptr<character_decoder> decoder_;
    std::vector<character_correction> corrections_;
    std::u32string points_;
    std::string text_;
    bool is_at_start_ = true;
};

class utf8_collector final : public byte_sink {
public:
    std::span<char> prepare() override { return buffer_; }
    void commit(std::size_t size) override { text.append(buffer_.data(), size); }
    [[nodiscard]] bool wants_more() const override { return true; }

    std::string text;

private:
    std::array<char, 512> buffer_{};
};

} // namespace

std::string to_utf8(std::string_view bytes, std::string const& encoding) {
    utf8_collector out;
    std::unique_ptr<converter> const conversion = make_text_converter(encoding);
    conversion->convert(bytes, out);
    conversion->finish(out);
    return std::move(out.text);
}

std::unique_ptr<converter> make_text_converter(std::string const& encoding) {
    return std::make_unique<text_converter>(encoding);
}

} // namespace sluice::detail
