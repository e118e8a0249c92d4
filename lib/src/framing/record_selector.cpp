#include "framing/record_selector.hpp"

#include <stdexcept>

#include "value/json_text.hpp"
#include "value/pointer.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t max_paths = 64;
// Without a choice, a record is a top-level value, or an item of a document that is an array.
constexpr selection whole_value{1};
constexpr selection items_of_value{2};

bool may_meet(path_segment const& one, path_segment const& other) {
    auto const covers = [](path_segment const& wide, path_segment const& segment) {
        return ((wide.all_children_of & kind::object) != 0 && !segment.names.empty()) ||
               ((wide.all_children_of & kind::array) != 0 &&
                (segment.index || segment.all_children_of != kind::none));
    };
    return covers(one, other) || covers(other, one) ||
           std::ranges::find_first_of(one.names, other.names) != one.names.end();
}

} // namespace

record_selector::record_selector(options const& options) {
    std::vector<std::string> pointers = options.also_at;
    if (options.at)
        pointers.insert(pointers.begin(), *options.at);
    if (!pointers.empty() && (options.input == input_format::ndjson || options.input == input_format::seq))
        throw std::invalid_argument{"--at points into one document, so it cannot go with --input ndjson or "
                                    "seq; --records can"};
    for (std::string const& pointer : pointers) {
        path added{{}, pointer, true};
        for (pointer_token const& token : pointer_from_user(pointer).tokens)
            added.segments.push_back({kind::none, {token.name}, token.index});
        added.segments.push_back({kind::array});
        add(std::move(added));
    }
    for (std::string const& text : options.records)
        add({parse_json_path(text), text});
    is_default_ = paths_.empty();
    has_one_array_ = options.records.empty() && paths_.size() <= 1;
    if (is_default_)
        paths_ = {path{}, path{{{kind::array}}}};
}

void record_selector::add(path added) {
    for (path const& known : paths_) {
        if (known.text == added.text)
            return;
        auto const shared =
            static_cast<std::ptrdiff_t>(std::min(known.segments.size(), added.segments.size()));
        if (known.segments.size() != added.segments.size() &&
            std::equal(known.segments.begin(), known.segments.begin() + shared, added.segments.begin(),
                       may_meet))
            throw std::invalid_argument{"the records at " + in_quotes(known.text) + " and at " +
                                        in_quotes(added.text) + " would lie one inside another"};
    }
    if (paths_.size() == max_paths)
        throw std::invalid_argument{"--at and --records may be given 64 times in all"};
    paths_.push_back(std::move(added));
}

selection record_selector::top_level(bool is_sequence, kind_set value) const {
    if (!is_default_)
        return {~std::uint64_t{0} >> (max_paths - paths_.size())};
    return is_sequence || (value != kind::array && value != kind::none) ? whole_value : items_of_value;
}

std::uint64_t record_selector::wildcard_segments() const {
    std::uint64_t shared = ~std::uint64_t{0};
    for (path const& known : paths_) {
        std::uint64_t own = 0;
        for (std::size_t i = 0; i < known.segments.size() && i < 64; ++i)
            own |= known.segments[i].all_children_of == kind::container ? std::uint64_t{1} << i : 0;
        shared &= own;
    }
    return shared;
}

std::vector<std::string> record_selector::missing(std::uint64_t found_paths) const {
    std::vector<std::string> messages;
    for (std::size_t i = 0; !is_default_ && i < paths_.size(); ++i)
        if ((found_paths >> i & 1U) == 0)
            messages.push_back((paths_[i].is_pointer ? "there is no array at " : "there are no records at ") +
                               in_quotes(paths_[i].text));
    return messages;
}

} // namespace sluice::detail
