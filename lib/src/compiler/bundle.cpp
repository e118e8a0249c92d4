#include "compiler/bundle.hpp"

#include "runtime/wire.hpp"

namespace sluice::detail {
namespace {

constexpr std::string_view bundle_signature = "sluice bundle 2\n";

void require_sound_bundle(bool is_sound) {
    if (!is_sound)
        throw schema_error{"the bundled schema is damaged, or from another version of Sluice"};
}

} // namespace

std::string schema_bundle::serialize() const {
    return std::string{bundle_signature} + to_wire(*this);
}

schema_bundle::source const& schema_bundle::document_at(std::string const& uri) const {
    require_sound_bundle(documents.contains(uri));
    return documents.at(uri);
}

schema_bundle schema_bundle::parse(std::string_view bytes) {
    require_sound_bundle(bytes.starts_with(bundle_signature));
    wire_reader in{bytes.substr(bundle_signature.size())};
    schema_bundle bundle;
    try {
        in(bundle);
    } catch (std::runtime_error const&) {
        require_sound_bundle(false);
    }
    require_sound_bundle(in.is_empty() && bundle.dialect <= dialect::openapi_3_0);
    return bundle;
}

} // namespace sluice::detail
