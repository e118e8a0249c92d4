#include "http/media.hpp"

#include <algorithm>
#include <cstdlib>

#include <boost/algorithm/string/predicate.hpp>

#include "http/fields.hpp"

namespace sluice::app {
namespace {

/// The weight that `Accept` gives the range by that very name.
std::optional<double> weight_of(std::string_view range, std::string_view accept) {
    for (std::string_view const element : split_list(accept))
        if (is_any_of(without_parameters(element), {range}))
            return std::strtod(parameter_of(element, "q").value_or("1").c_str(), nullptr);
    return std::nullopt;
}

} // namespace

input_format format_named_by(std::string_view content_type) {
    std::string_view const type = without_parameters(content_type);
    if (is_any_of(type, {"application/x-ndjson", "application/ndjson", "application/jsonl",
                         "application/x-jsonl", "application/jsonlines", "application/x-jsonlines"}))
        return input_format::ndjson;
    return boost::algorithm::iends_with(type, "json-seq") ? input_format::seq : input_format::automatic;
}

std::string charset_named_by(std::string_view content_type) {
    std::string const charset = parameter_of(content_type, "charset").value_or("");
    // `file --mime` says "binary" of whatever is packed.
    return is_any_of(charset, {"utf-8", "utf8", "binary"}) ? "" : charset;
}

bool are_known_codings(std::string_view content_encoding) {
    return std::ranges::all_of(split_list(content_encoding), [](std::string_view coding) {
        return is_any_of(coding, {"identity", "gzip", "x-gzip", "zstd", "bzip2", "x-bzip2", "xz", "lz4"});
    });
}

bool prefers_stream(std::string_view accept) {
    double const of_others =
        weight_of("application/*", accept).value_or(weight_of("*/*", accept).value_or(0));
    double const of_json = weight_of("application/json", accept).value_or(of_others);
    std::optional<double> const of_stream = weight_of("application/x-ndjson", accept);
    return of_stream ? *of_stream > 0 && *of_stream >= of_json : of_others > of_json;
}

} // namespace sluice::app
