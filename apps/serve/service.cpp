#include "serve/service.hpp"

#include <algorithm>
#include <fstream>

#include <boost/algorithm/string/predicate.hpp>
#include <boost/algorithm/string/trim.hpp>
#include <boost/json/serialize.hpp>
#include <boost/json/value.hpp>
#include <sluice/validator.hpp>

#include "http/media.hpp"
#include "http/query.hpp"
#include "settings/status.hpp"

namespace sluice::app {
namespace {

constexpr std::string_view validate_route = "/v1/validate/";
constexpr std::uint64_t default_max_input_size = std::uint64_t{64} << 30U;

serve_request with_defaults(serve_request request) {
    options& run = request.settings.run;
    run.held_memory = run.shared_memory = std::make_shared<memory_pool>(run.memory);
    run.spill = !run.temp_dir.empty();
    run.max_input_size = run.max_input_size.value_or(default_max_input_size);
    return request;
}

std::string read_token(std::string const& path) {
    std::string token;
    std::getline(std::ifstream{path}, token);
    boost::algorithm::trim(token);
    if (token.empty())
        throw std::invalid_argument{"cannot read a token from the first line of " + path};
    return token;
}

/// The folder's schema files, by the names that they are served under.
std::map<std::string, std::filesystem::path> schema_files_in(std::string const& folder) {
    std::map<std::string, std::filesystem::path> json;
    std::map<std::string, std::filesystem::path> yaml;
    std::error_code failure;
    for (auto const& entry : std::filesystem::directory_iterator{folder, failure}) {
        std::filesystem::path name = entry.path().stem();
        std::filesystem::path const extension = entry.path().extension();
        if ((extension != ".json" && extension != ".yaml" && extension != ".yml") ||
            !entry.is_regular_file() || name.native().starts_with('.'))
            continue;
        name = name.extension() == ".schema" ? name.stem() : name;
        if (auto const [known, is_new] = (extension == ".json" ? json : yaml).emplace(name, entry.path());
            !is_new)
            throw std::invalid_argument{"two files in " + folder + " give the name " + name.string() + ": " +
                                        known->second.filename().string() + " and " +
                                        entry.path().filename().string()};
    }
    // JSON is often generated from the YAML beside it.
    for (auto const& [name, file] : yaml)
        if (auto const [known, is_new] = json.emplace(name, file); !is_new)
            warn(file.string() + " is passed over for " + known->second.string());
    if (failure || json.empty())
        throw std::invalid_argument{
            "no schemas in " + folder + ": " +
            (failure ? failure.message() : "it has no NAME.json, NAME.yaml or NAME.yml")};
    return json;
}

/// Only the library knows its encodings.
bool is_known_encoding(std::string const& name, schema const& rules) {
    try {
        validator const trial{rules, options{.encoding = name}};
        return true;
    } catch (std::invalid_argument const&) {
        return false;
    }
}

} // namespace

answer answer::refusal(unsigned status, std::string_view code, std::string_view message,
                       std::string_view extra_header) {
    boost::json::value const body{{"error", {{"code", code}, {"message", printable(message)}}}};
    return {status, boost::json::serialize(body) + "\n", "application/json", extra_header};
}

service::service(serve_request request)
    : config{with_defaults(std::move(request))}, token_{config.token_file ? read_token(*config.token_file)
                                                                          : ""} {
    load_schemas();
}

void service::load_schemas() {
    for (auto const& [name, file] : schema_files_in(config.schemas)) {
        compile_options options = config.settings.compile;
        options.on_warning = warn;
        schema const plain = compile_file(file, options);
        options.on_warning = nullptr;
        options.assert_formats = true;
        schemas_.emplace(name, served_schema{plain, compile_file(file, options)});
        counters.add_schema(name);
    }
}

bool service::is_authorised(std::string_view header) const {
    constexpr std::string_view scheme = "Bearer ";
    if (token_.empty() || !boost::algorithm::istarts_with(header, scheme))
        return token_.empty();
    std::string_view const given =
        header.substr(std::min(header.find_first_not_of(' ', scheme.size()), header.size()));
    // The time that it takes does not tell how much was right.
    std::size_t difference = given.size() ^ token_.size();
    for (std::size_t i = 0; i < given.size(); ++i)
        difference |= static_cast<unsigned char>(given[i] ^ token_[i % token_.size()]);
    return difference == 0;
}

answer service::answer_get(std::string const& path) const {
    if (path == "/healthz")
        return {200, "{\"status\":\"ok\"}\n"};
    if (path == "/metrics")
        return {200, counters.text(connections, *config.settings.run.shared_memory),
                "text/plain; version=0.0.4; charset=utf-8"};
    boost::json::array names;
    for (auto const& [name, served] : schemas_)
        names.emplace_back(printable(name));
    return {200, boost::json::serialize(boost::json::object{{"schemas", std::move(names)}}) + "\n"};
}

std::variant<answer, upload_order> service::order_upload(std::string const& name, std::string_view query,
                                                         request_head const& head) const {
    auto const found = schemas_.find(name);
    if (found == schemas_.end())
        return answer::refusal(404, "unknown_schema",
                               "there is no schema of that name; GET /v1/schemas lists them");
    if (!are_known_codings(head.content_encoding))
        return answer::refusal(415, "unsupported_encoding",
                               "the body may be plain, gzip, zstd, bzip2, xz or lz4",
                               "Accept-Encoding: gzip, zstd, bzip2, xz, lz4\r\n");
    if (head.is_partial && head.method == "PUT")
        return answer::refusal(400, "bad_request", "a part of a body cannot be checked; drop Content-Range");
    if (head.content_length > config.settings.run.max_input_size)
        return answer::refusal(413, "limit", too_long_message);
    settings options = config.settings;
    options.run.input = format_named_by(head.content_type);
    apply_query(query, options);
    if (std::string& encoding = options.run.encoding; encoding.empty()) {
        encoding = charset_named_by(head.content_type);
        if (!encoding.empty() && !is_known_encoding(encoding, found->second.plain))
            return answer::refusal(415, "unsupported_encoding",
                                   "unknown charset " + encoding + "; try one such as utf-8 or windows-1252");
    }
    return upload_order{name,
                        options.compile.assert_formats ? found->second.with_formats : found->second.plain,
                        std::move(options), prefers_stream(head.accept)};
}

std::variant<answer, upload_order> service::route(request_head const& head) const {
    auto const [path, query] = split_target(head.target);
    if (path != "/healthz" && !is_authorised(head.authorization))
        return answer::refusal(401, "unauthorized", "this needs the header Authorization: Bearer TOKEN",
                               "WWW-Authenticate: Bearer\r\n");
    if (head.target == "*")
        return answer{200, "", "application/json", "Allow: GET, HEAD, POST, PUT\r\n"};
    if (path.starts_with(validate_route)) {
        // `curl -T` sends PUT.
        if (head.method != "POST" && head.method != "PUT")
            return answer::refusal(405, "method_not_allowed", "send the data with POST",
                                   "Allow: POST, PUT\r\n");
        return order_upload(path.substr(validate_route.size()), query, head);
    }
    if (path != "/healthz" && path != "/metrics" && path != "/v1/schemas")
        return answer::refusal(404, "not_found",
                               "the routes are /v1/validate/NAME, /v1/schemas, /healthz and /metrics");
    if (head.method != "GET" && head.method != "HEAD")
        return answer::refusal(405, "method_not_allowed", "this route takes GET", "Allow: GET, HEAD\r\n");
    return answer_get(path);
}

} // namespace sluice::app
