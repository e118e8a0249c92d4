#include "compiler/warnings.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t max_subjects = 6;

} // namespace

void warning_list::group::add_subject(std::string_view subject) {
    if (subjects.size() <= max_subjects && std::ranges::find(subjects, subject) == subjects.end())
        subjects.emplace_back(subject);
}

void warning_list::add(warning_kind kind, tree const& value, std::string_view subject, std::string line) {
    group& same = groups_[kind];
    if (same.values.empty())
        same.first_line = std::move(line);
    same.values.insert(&value);
    same.add_subject(subject);
}

void warning_list::merge(warning_list const& later) {
    for (auto const& [kind, added] : later.groups_) {
        group& same = groups_.try_emplace(kind, added).first->second;
        same.values.insert(added.values.begin(), added.values.end());
        for (std::string const& subject : added.subjects)
            same.add_subject(subject);
    }
}

std::vector<std::string> warning_list::lines() const {
    std::vector<std::string> result;
    for (auto const& [kind, same] : groups_) {
        std::string& line = result.emplace_back(same.first_line);
        if (same.values.size() == 1)
            continue;
        line += fmt::format(" (the first of {} like it", same.values.size());
        for (std::size_t i = 1; i < same.subjects.size(); ++i)
            line += (i == 1 ? "; also " : ", ") + (i < max_subjects ? in_quotes(same.subjects[i]) : "…");
        line += ')';
    }
    return result;
}

} // namespace sluice::detail
