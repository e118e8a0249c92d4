#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <cstdint>

#include <iconv.h>

#include "input/character_decoder.hpp"
#include "value/utf8.hpp"

namespace sluice::detail {
namespace {

class iconv_decoder final : public character_decoder {
public:
    iconv_decoder(iconv_t handle, std::span<character_addition const> additions)
        : handle_{handle}, additions_{additions} {}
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
    /// Returns the reason why it stopped, or 0.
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
    std::span<character_addition const> additions_;
    std::string pending_;
    std::array<wchar_t, 2048> points_{};
};

} // namespace

std::unique_ptr<character_decoder> open_iconv(std::string const& name,
                                              std::span<character_addition const> additions) {
    if (name.empty()) // It would mean the locale's.
        return nullptr;
    iconv_t handle = iconv_open("WCHAR_T", name.c_str());
    if (reinterpret_cast<std::intptr_t>(handle) == -1)
        return nullptr;
    return std::make_unique<iconv_decoder>(handle, additions);
}

} // namespace sluice::detail
