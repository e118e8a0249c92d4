#include "compiler/warnings.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "value/json_text.hpp"

namespace sluice::detail {

constexpr std::size_t max_subjects = 6;

void warning_list::group::add_subject(std::string_view subject) {
    if (subjects.size() <= max_subjects && std::ranges::find(subjects, subject) == subjects.end())
        subjects.emplace_back(subject);
}

void warning_list::add(warning_kind kind, tree const& value, std::string_view subject, std::string line) {
    group& of_kind = groups_[kind];
    if (of_kind.values.empty())
        of_kind.first_line = std::move(line);
    of_kind.values.insert(&value);
    of_kind.add_subject(subject);
}

void warning_list::merge(warning_list const& later) {
    for (auto const& [kind, added] : later.groups_) {
        group& of_kind = groups_.try_emplace(kind, added).first->second;
        of_kind.values.insert(added.values.begin(), added.values.end());
        for (std::string const& subject : added.subjects)
            of_kind.add_subject(subject);
    }
}

std::vector<std::string> warning_list::lines() const {
    std::vector<std::string> result;
    for (auto const& [kind, of_kind] : groups_) {
        std::string& line = result.emplace_back(of_kind.first_line);
        if (of_kind.values.size() == 1)
            continue;
        line += fmt::format(" (the first of {} like it", of_kind.values.size());
        for (std::size_t i = 1; i < of_kind.subjects.size(); ++i)
            line += (i == 1 ? "; also " : ", ") + (i < max_subjects ? in_quotes(of_kind.subjects[i]) : "…");
        line += ')';
    }
    return result;
}

} // namespace sluice::detail
