#include "compiler/bundle.hpp"

#include <charconv>
#include <utility>

namespace sluice::detail {
namespace {

constexpr std::string_view bundle_signature = "sluice bundle 1\n";

/// A number is `DIGITS:`, and a text is its size and then its bytes, which need not be UTF-8.
struct bundle_writer {
    std::string bytes{bundle_signature};

    void number(std::size_t value) { bytes.append(std::to_string(value)).push_back(':'); }
    void text(std::string_view value) {
        number(value.size());
        bytes += value;
    }
    void texts(std::vector<std::string> const& values) {
        number(values.size());
        for (std::string const& value : values)
            text(value);
    }
};

void require_sound_bundle(bool is_sound) {
    if (!is_sound)
        throw schema_error{"the bundled schema is damaged, or from another version of Sluice"};
}

struct bundle_reader {
    std::string_view rest;

    std::size_t number() {
        std::size_t value = 0;
        auto const [end, failure] = std::from_chars(rest.data(), rest.data() + rest.size(), value);
        rest.remove_prefix(static_cast<std::size_t>(end - rest.data()));
        require_sound_bundle(failure == std::errc{} && rest.starts_with(':'));
        rest.remove_prefix(1);
        return value;
    }
    std::string text() {
        std::size_t const size = number();
        require_sound_bundle(size <= rest.size());
        return std::string{std::exchange(rest, rest.substr(size)).substr(0, size)};
    }
    std::vector<std::string> texts() {
        std::vector<std::string> values;
        for (std::size_t left = number(); left != 0; --left)
            values.push_back(text());
        return values;
    }
};

} // namespace

std::string schema_bundle::serialize() const {
    bundle_writer out;
    out.number(dialect ? static_cast<std::size_t>(*dialect) + 1 : 0);
    out.number(assert_formats ? 1 : 0);
    out.text(base_uri);
    out.number(documents.size());
    for (auto const& [uri, document] : documents) {
        out.text(uri);
        out.text(document.name);
        out.text(document.bytes);
        out.texts(document.linked_uris);
    }
    out.texts(listed_uris);
    out.number(answers.size());
    for (auto const& [uri, found] : answers) {
        out.text(uri);
        out.text(found.document_uri);
        out.number(found.is_inner_id ? 1 : 0);
    }
    return std::move(out.bytes);
}

schema_bundle::source const& schema_bundle::document_at(std::string const& uri) const {
    require_sound_bundle(documents.contains(uri));
    return documents.at(uri);
}

schema_bundle schema_bundle::parse(std::string_view bytes) {
    require_sound_bundle(bytes.starts_with(bundle_signature));
    bundle_reader in{bytes.substr(bundle_signature.size())};
    schema_bundle bundle;
    if (std::size_t const code = in.number(); code != 0) {
        require_sound_bundle(code - 1 <= static_cast<std::size_t>(dialect::openapi_3_0));
        bundle.dialect = static_cast<sluice::dialect>(code - 1);
    }
    bundle.assert_formats = in.number() != 0;
    bundle.base_uri = in.text();
    for (std::size_t left = in.number(); left != 0; --left) {
        source& document = bundle.documents[in.text()];
        document = {in.text(), in.text(), in.texts()};
    }
    bundle.listed_uris = in.texts();
    for (std::size_t left = in.number(); left != 0; --left) {
        answer& found = bundle.answers[in.text()];
        found = {in.text(), in.number() != 0};
    }
    require_sound_bundle(in.rest.empty());
    return bundle;
}

} // namespace sluice::detail
