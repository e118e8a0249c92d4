// The bytes of a connection: the requests in them, and the refusal, must be the same however they arrive.

#include <array>

#include <fmt/format.h>

#include "fuzz/fuzz.hpp"
#include "http/body.hpp"
#include "http/media.hpp"
#include "http/query.hpp"
#include "support/generator.hpp"

namespace testing::fuzz_http {

using namespace sluice::app;

constexpr std::size_t max_head_size = 600;

/// What the service makes of a head's target and fields.
std::string meaning_of(request_head const& head) {
    std::string const framing =
        fmt::format("{} {} {} {} {} {}", head.method, head.target, head.content_length.value_or(0),
                    head.is_chunked, head.keeps_alive, head.expects_continue);
    try {
        auto const [path, query] = split_target(head.target);
        settings options;
        apply_query(query, options);
        return fmt::format("{} {} {} {} {} {}", framing, path,
                           static_cast<int>(format_named_by(head.content_type)),
                           charset_named_by(head.content_type), are_known_codings(head.content_encoding),
                           prefers_stream(head.accept));
    } catch (std::invalid_argument const& error) {
        return framing + error.what();
    }
}

/// Reads requests in the order in which the server's connection does, and writes them down.
class request_log {
public:
    void receive(std::string_view bytes) {
        unread_ += bytes;
        while (body_ ? read_body() : read_head()) {
        }
    }

    std::string text;

private:
    /// Both return whether their part is whole.
    bool read_head() {
        if (std::size_t const empty_size = leading_empty_lines(unread_); empty_size > 0) {
            unread_.erase(0, empty_size);
            scanner_ = head_scanner{max_head_size};
        }
        if (unread_.empty() || unread_ == "\r")
            return false;
        std::optional<std::size_t> const size = scanner_.scan(unread_);
        if (!size)
            return false;
        request_head const head = parse_head(unread_.substr(0, *size));
        text += "\n" + meaning_of(head) + "\n";
        unread_.erase(0, *size);
        scanner_ = head_scanner{max_head_size};
        body_.emplace(head, max_head_size);
        return true;
    }

    bool read_body() {
        unread_.erase(0, body_->decode(unread_, text));
        if (!body_->is_done())
            return false;
        body_.reset();
        return true;
    }

    std::string unread_;
    head_scanner scanner_{max_head_size};
    std::optional<body_decoder> body_;
};

std::string requests_in(std::string_view bytes, std::size_t piece_size) {
    request_log log;
    try {
        for (std::size_t at = 0; at < bytes.size(); at += piece_size)
            log.receive(bytes.substr(at, piece_size));
    } catch (request_error const&) {
        // A request with several faults may be refused for any of them.
        log.text += "\nrefused";
    }
    return log.text;
}

std::string fresh_input(unsigned seed) {
    constexpr std::array targets{"/healthz", "/v1/validate/s?each&unique-by=/id", "*",
                                 "http://h:80/v1/validate/a%20b?max-errors=3&records=%24.a%5B*%5D"};
    constexpr std::array fields{"Content-Type: application/json; charset=\"utf-8\"",
                                "Content-Encoding: gzip, zstd",
                                "Accept: application/x-ndjson;q=0.9, */*;q=0.1",
                                "Connection: keep-alive, close",
                                "Expect: 100-continue",
                                "Authorization: Bearer t"};
    generator random{seed};
    std::string bytes;
    for (std::size_t left = 1 + random.below(3); left > 0; --left) {
        bytes += fmt::format("POST {} HTTP/1.{}\r\nHost: h\r\n", targets[random.below(targets.size())],
                             random.below(8) == 0 ? 0 : 1);
        for (char const* const field : fields)
            if (random.below(3) == 0)
                bytes += fmt::format("{}\r\n", field);
        std::string const body = random.spell(random.value());
        bytes +=
            random.below(2) == 0
                ? fmt::format("Content-Length: {}\r\n\r\n{}", body.size(), body)
                : fmt::format("Transfer-Encoding: chunked\r\n\r\n{:x};a=\"b\"\r\n{}\r\n0\r\nT: v\r\n\r\n",
                              body.size(), body);
    }
    return bytes;
}

void fuzz(std::string_view input) {
    std::size_t const piece_size = 1 + std::hash<std::string_view>{}(input) % 16;
    require_same(requests_in(input, input.size()), requests_in(input, piece_size));
}

fuzz_target const target{"http", fresh_input, fuzz};

} // namespace testing::fuzz_http
