#pragma once
// What the service says, apart from how it is carried.

#include <atomic>
#include <variant>

#include "http/head.hpp"
#include "serve/metrics.hpp"
#include "serve/request.hpp"

namespace sluice::app {

inline constexpr std::string_view too_long_message = "the body is longer than this server allows";

struct answer {
    unsigned status = 200;
    std::string body;
    std::string_view content_type = "application/json";
    std::string_view extra_header = {}; ///< Whole, with its line end.

    /// `{"error":{"code":…,"message":…}}`
    static answer refusal(unsigned status, std::string_view code, std::string_view message,
                          std::string_view extra_header = {});
};

/// A body that is to be validated.
struct upload_order {
    std::string schema_name;
    schema rules;
    app::settings settings;
    bool streams_errors = false;
};

/// Any thread may use it.
class service {
public:
    /// Loads the schemas and the token, or throws.
    explicit service(serve_request request);

    /// Throws `std::invalid_argument` for a URL or a parameter that cannot be used.
    [[nodiscard]] std::variant<answer, upload_order> route(request_head const& head) const;

    serve_request const config;
    metrics counters;
    std::atomic<std::size_t> connections{0};
    std::atomic<bool> is_draining{false};

private:
    struct served_schema {
        schema plain;
        schema with_formats;
    };

    void load_schemas();
    [[nodiscard]] bool is_authorised(std::string_view header) const;
    [[nodiscard]] answer answer_get(std::string const& path) const;
    [[nodiscard]] std::variant<answer, upload_order>
    order_upload(std::string const& name, std::string_view query, request_head const& head) const;

    std::map<std::string, served_schema> schemas_;
    std::string token_;
};

} // namespace sluice::app
