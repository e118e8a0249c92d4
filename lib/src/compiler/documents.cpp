#include "compiler/documents.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "compiler/lookups.hpp"
#include "compiler/meta_schemas.hpp"
#include "compiler/openapi.hpp"
#include "compiler/schema_text.hpp"
#include "compiler/uri.hpp"
#include "input/byte_sink.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

namespace fs = std::filesystem;

/// A folder of schemas may hold data too, which must not fill memory.
constexpr std::size_t max_scanned_size = std::size_t{16} << 20U;

std::string diagnostic_at(std::string_view name, position where, std::string_view text) {
    return printable(fmt::format("{}:{}:{}: {}", name, where.line, where.column(), text));
}

bool has_id(document const& candidate, std::string const& uri) {
    auto const is_named_by = [&](char const* keyword) {
        tree const* const id = candidate.root.find(keyword);
        auto const resolved = id != nullptr ? resolve_uri(candidate.uri, id->text) : std::nullopt;
        return resolved && resolved->document == uri;
    };
    return candidate.base_uri() == uri || is_named_by("$id") || is_named_by("id");
}

/// The URI in the value's string member of that name, without its fragment. `base` if there is none.
std::string uri_in(tree const& value, std::string_view name, std::string const& base) {
    tree const* const member = typed_member(value, name, kind::string);
    auto const resolved = member != nullptr ? resolve_uri(base, member->text) : std::nullopt;
    return resolved ? resolved->document : base;
}

/// Gives `id` only where draft 4 is known to apply, since data has members of that name too.
std::string_view id_keyword_of(tree const& root, std::optional<dialect> user_dialect) {
    tree const* const declared = root.find("$schema");
    if (auto const rules = declared != nullptr ? known_dialect(declared->text) : std::nullopt)
        return rules->id_keyword();
    return user_dialect == dialect::draft4 && root.find("$id") == nullptr ? "id" : "$id";
}

template <class Take>
void for_each_id(tree const& value, std::string_view keyword, std::string const& base, Take const& take) {
    std::string const uri = uri_in(value, keyword, base);
    if (uri != base)
        take(uri, value);
    bool const holds_names = is_among(value.name, {"properties", "$defs", "definitions"});
    for (tree const& child : value.children)
        if (child.is(kind::container) && (holds_names || !holds_data(child.name)))
            for_each_id(child, keyword, uri, take);
}

std::vector<std::string> linked_uris_of(fs::path const& file, std::string const& uri) {
    std::vector<std::string> uris;
    std::error_code unreadable;
    if (auto const target = fs::canonical(file, unreadable); !unreadable)
        uris.push_back(lexical_file_uri(target));
    if (std::find(file.begin(), file.end(), "..") == file.end())
        uris.push_back(lexical_file_uri(file));
    std::erase(uris, uri);
    return uris;
}

bool is_readable_file(std::optional<fs::path> const& file) {
    std::error_code unreadable;
    return file && fs::is_regular_file(*file, unreadable);
}

} // namespace

std::string document::base_uri() const {
    return openapi_version(root) != nullptr ? uri_in(root, "$self", uri) : uri;
}

std::string document::diagnostic(tree const& value, std::string_view pointer, std::string_view text) const {
    return diagnostic_at(name, value.start, fmt::format("#{}: {}", pointer, text));
}

document_store::document_store(main_schema const& given, compile_options const& options)
    : options_{options}, recorded_{given.recorded}, replayed_{given.replayed} {
    auto const base = resolve_uri(default_base_uri, options.base_uri);
    if (!base)
        throw schema_error{"the base URI " + in_quotes(options.base_uri) + " is malformed"};
    std::string const& uri = base->document;
    main_ = replayed_ != nullptr ? &add_replayed(uri) : &add(uri, given.text, given.name);
    main_->label.clear();
    if (!given.file.empty() && uri == file_uri(given.file))
        main_->linked_uris = linked_uris_of(given.file, uri);
    for (fs::path const& file : options.ref_files) {
        if (std::error_code unreadable; fs::is_directory(file, unreadable)) {
            unscanned_folders_.push_back(file);
        } else {
            announce(file);
            listed_.push_back(&add_file(file, file));
        }
    }
    if (replayed_ != nullptr)
        for (std::string const& listed : replayed_->listed_uris)
            listed_.push_back(&add_replayed(listed));
    if (recorded_ != nullptr) {
        record(*main_);
        for (document const* const listed : listed_) {
            record(*listed);
            recorded_->listed_uris.push_back(listed->uri);
        }
    }
}

document& document_store::add_replayed(std::string const& uri) {
    if (auto const known = documents_.find(uri); known != documents_.end())
        return known->second;
    schema_bundle::source const& source = replayed_->document_at(uri);
    document& added = add(uri, source.bytes, source.name);
    added.linked_uris = source.linked_uris;
    return added;
}

void document_store::record(document const& used) {
    if (!recorded_->documents.contains(used.uri))
        recorded_->documents[used.uri] = {used.name, used.bytes, used.linked_uris};
}

void document_store::announce(fs::path const& file) const {
    if (options_.on_file)
        options_.on_file(file);
}

document& document_store::add(std::string const& uri, std::string_view bytes, std::string const& name,
                              std::size_t max_size) {
    try {
        // A schema given as text has no file name, but its base URI may end in `.yaml`.
        text_format format = format_named_by(name);
        if (format == text_format::unknown && format_named_by(uri) == text_format::yaml)
            format = text_format::yaml;
        document added{uri, file_of(uri) ? name : display_uri(uri), name,
                       parse_schema_text(decode_schema(bytes, max_size), format)};
        if (recorded_ != nullptr)
            added.bytes = bytes;
        return documents_.try_emplace(uri, std::move(added)).first->second;
    } catch (malformed_json const& error) {
        throw schema_error{
            diagnostic_at(name, error.where, std::string{"the schema is not JSON: "} + error.what())};
    } catch (yaml_error const& error) {
        throw schema_error{diagnostic_at(name, error.where, error.what())};
    } catch (decode_error const& error) {
        throw schema_error{printable("cannot read the schema " + name + ": " + error.what())};
    }
}

document& document_store::add_file(fs::path const& file, std::string const& name, std::size_t max_size) {
    std::string const uri = file_uri(file);
    if (auto const known = documents_.find(uri); known != documents_.end())
        return known->second;
    document& added = add(uri, read_schema_file(file, max_size), name, max_size);
    added.linked_uris = linked_uris_of(file, uri);
    return added;
}

void document_store::scan_folder(fs::path const& folder) {
    for (fs::path const& file : files_under(folder)) {
        try {
            std::size_t const documents = documents_.size();
            std::size_t const ids = ids_in_folders_.size();
            document const& found = add_file(file, file, max_scanned_size);
            auto const add_id = [&](std::string const& id, tree const& schema) {
                ids_in_folders_.emplace(id, std::pair{&found, &schema});
            };
            if (found.base_uri() != found.uri)
                add_id(found.base_uri(), found.root);
            for_each_id(found.root, id_keyword_of(found.root, options_.dialect), found.base_uri(), add_id);
            if (ids_in_folders_.size() != ids)
                announce(file);
            else if (documents_.size() != documents)
                documents_.erase(std::string{found.uri});
        } catch (schema_error const& error) {
            if (first_unreadable_.empty() && format_named_by(file.native()) != text_format::unknown)
                first_unreadable_ = error.what();
        }
    }
}

document const* document_store::find_in_folders(std::string const& uri) {
    for (fs::path const& folder : std::exchange(unscanned_folders_, {}))
        scan_folder(folder);
    auto const [first, last] = ids_in_folders_.equal_range(uri);
    if (first == last)
        return nullptr;
    auto const [source, schema] = first->second;
    for (auto other = std::next(first); other != last; ++other)
        if (other->second.second->hash() != schema->hash())
            throw schema_error{printable(fmt::format("{} and {} have different schemas with the id {}",
                                                     source->name, other->second.first->name, uri))};
    return source;
}

bool document_store::has_inner_id(document const& found, std::string const& uri) const {
    if (replayed_ != nullptr)
        return replayed_->answers.at(uri).is_inner_id;
    auto const known = ids_in_folders_.lower_bound(uri);
    return known != ids_in_folders_.end() && known->first == uri && known->second.first == &found &&
           known->second.second != &found.root;
}

document const* document_store::find_mapped(std::string const& uri) {
    std::optional<fs::path> file;
    std::size_t max_prefix_size = 0;
    for (auto const& [written, folder] : options_.ref_directories) {
        auto const normal = resolve_uri(default_base_uri, written);
        std::string const prefix = normal ? display_uri(normal->document) : written;
        std::string const target = display_uri(uri);
        if (!target.starts_with(prefix) || prefix.size() < max_prefix_size)
            continue;
        auto const below = decoded_path(target.substr(prefix.size())).value_or("").relative_path();
        if (!below.empty() && std::find(below.begin(), below.end(), "..") == below.end()) {
            file = folder / below;
            max_prefix_size = prefix.size();
        }
    }
    // Schema URIs often leave the extension out.
    for (char const* const extension : {"", ".json", ".yaml", ".yml"}) {
        if (auto const name = file.value_or("").string() + extension; file && is_readable_file(name)) {
            announce(name);
            return &add(uri, read_schema_file(name), name);
        }
    }
    return nullptr;
}

document const* document_store::find(std::string const& uri) {
    if (replayed_ != nullptr) {
        auto const known = replayed_->answers.find(uri);
        return known != replayed_->answers.end() ? &add_replayed(known->second.document_uri) : nullptr;
    }
    document const* const found = search(uri);
    if (found != nullptr && recorded_ != nullptr) {
        record(*found);
        recorded_->answers[uri] = {found->uri, has_inner_id(*found, uri)};
    }
    return found;
}

document const* document_store::search(std::string const& uri) {
    if (auto const known = documents_.find(uri); known != documents_.end())
        return &known->second;
    for (document const* candidate : listed_)
        if (has_id(*candidate, uri))
            return candidate;
    if (auto const text = meta_schema_text(uri))
        return &add(uri, *text, uri);
    if (auto const text = options_.resolver ? options_.resolver(display_uri(uri)) : std::nullopt)
        return &add(uri, *text, display_uri(uri));
    if (document const* const mapped = find_mapped(uri))
        return mapped;
    auto const main_file = file_of(main_->uri);
    auto const file = file_of(uri);
    if ((!main_file && options_.ref_files.empty()) || !is_readable_file(file))
        return find_in_folders(uri);
    announce(*file);
    return &add_file(*file, main_file ? file->lexically_proximate(main_file->parent_path()) : *file);
}

} // namespace sluice::detail
