#include "compiler/documents.hpp"

#include <algorithm>
#include <array>
#include <cstdio>

#include <fmt/format.h>

#include "compiler/meta_schemas.hpp"
#include "compiler/uri.hpp"
#include "input/decoder.hpp"
#include "value/bytes.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

std::string made_printable(std::string_view text) {
    std::string out;
    append_printable(out, text);
    return out;
}

std::string remark_at(std::string_view name, position where, std::string_view text) {
    return made_printable(fmt::format("{}:{}:{}: {}", name, where.line, where.column(), text));
}

bool has_id(document const& candidate, std::string const& uri) {
    return std::ranges::any_of(std::array{"$id", "id"}, [&](char const* keyword) {
        tree const* const id = candidate.root.find(keyword);
        auto const resolved = id != nullptr ? resolve_uri(candidate.uri, id->text) : std::nullopt;
        return resolved && resolved->document == uri;
    });
}

} // namespace

std::string document::remark(tree const& value, std::string_view location, std::string_view text) const {
    return remark_at(name, value.start, fmt::format("{}: {}", location.substr(label.size()), text));
}

std::string read_schema_file(std::filesystem::path const& file, compile_options const& options) {
    if (options.on_file)
        options.on_file(file);
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> const stream{std::fopen(file.c_str(), "rbe"),
                                                                 std::fclose};
    std::string bytes;
    std::array<char, 16384> block{};
    while (stream && std::feof(stream.get()) == 0 && std::ferror(stream.get()) == 0)
        bytes.append(block.data(), std::fread(block.data(), 1, block.size(), stream.get()));
    if (!stream || std::ferror(stream.get()) != 0)
        throw schema_error{made_printable(fmt::format("cannot read the schema {}: {}", file.string(),
                                                      std::generic_category().message(errno)))};
    return bytes;
}

document_store::document_store(std::string_view main_text, std::string const& name,
                               compile_options const& options)
    : options_{options} {
    auto const base = resolve_uri(nowhere, options.base_uri);
    if (!base)
        throw schema_error{"the base URI " + in_quotes(options.base_uri) + " is malformed"};
    main_ = &add(base->document, main_text, name);
    main_->label.clear();
    for (std::filesystem::path const& file : options.ref_files)
        listed_.push_back(&add(file_uri(file), read_schema_file(file, options), file.string()));
}

document& document_store::add(std::string const& uri, std::string_view bytes, std::string const& name) {
    try {
        document added{uri, file_of(uri) ? name : shown(uri), name, parse_tree(decode_all(bytes, {}))};
        return documents_.try_emplace(uri, std::move(added)).first->second;
    } catch (malformed_json const& fault) {
        throw schema_error{
            remark_at(name, fault.where, std::string{"the schema is not JSON: "} + fault.what())};
    } catch (decode_error const& fault) {
        throw schema_error{made_printable(name + ": " + fault.what())};
    }
}

document const* document_store::add_file(std::string const& uri, std::filesystem::path const& file) {
    std::error_code unreadable;
    if (is_one_of('\0', file.native()) || !std::filesystem::is_regular_file(file, unreadable))
        return nullptr;
    auto const main_file = file_of(main_->uri);
    auto const name = main_file && file_of(uri) ? file.lexically_proximate(main_file->parent_path()) : file;
    return &add(uri, read_schema_file(file, options_), name.string());
}

std::optional<std::filesystem::path> document_store::mapped_file(std::string const& uri) const {
    std::optional<std::filesystem::path> best;
    std::size_t longest = 0;
    for (auto const& [prefix, folder] : options_.ref_directories) {
        if (!uri.starts_with(prefix) || prefix.size() < longest)
            continue;
        std::filesystem::path const below = std::filesystem::path{percent_decoded(uri.substr(prefix.size()))}
                                                .relative_path()
                                                .lexically_normal();
        if (!below.empty() && *below.begin() != "..") {
            best = folder / below;
            longest = prefix.size();
        }
    }
    return best;
}

document const* document_store::find(std::string const& uri) {
    if (auto const known = documents_.find(uri); known != documents_.end())
        return &known->second;
    for (document const* candidate : listed_)
        if (has_id(*candidate, uri))
            return candidate;
    if (auto const text = meta_schema_text(uri))
        return &add(uri, *text, uri);
    if (auto const text = options_.resolver ? options_.resolver(shown(uri)) : std::nullopt)
        return &add(uri, *text, shown(uri));
    if (auto const file = mapped_file(shown(uri))) {
        // Such URIs often leave the extension out.
        document const* const found = add_file(uri, *file);
        return found != nullptr ? found : add_file(uri, file->string() + ".json");
    }
    bool const may_read_files = file_of(main_->uri) || !listed_.empty();
    return may_read_files && file_of(uri) ? add_file(uri, *file_of(uri)) : nullptr;
}

} // namespace sluice::detail
