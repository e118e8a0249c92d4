// `_native.MessageChecker`: the verdict on one small message, from validators that are kept between calls.

#include "schema.hpp"
#include "settings/settings.hpp"
#include "work.hpp"

namespace sluice::python {
namespace {

class message_checker {
public:
    message_checker(schema_handle& rules, app::settings const& chosen) : rules_{rules}, chosen_{chosen.run} {
        chosen_.threads = 1;
    }
    message_checker(message_checker const&) = delete;
    message_checker& operator=(message_checker const&) = delete;
    ~message_checker() = default;

    /// Nothing if the message is not brief work, or has warnings to give.
    std::optional<bool> check(nb::handle data) {
        held_bytes const held{data};
        std::string_view const text = held.view();
        if (text.size() > most_brief_bytes || !looks_plain(text))
            return std::nullopt;
        std::shared_ptr<schema const> const rules = rules_.borrow();
        if (std::exchange(fork_count_, fork_count()) != fork_count())
            idle_.clear();
        if (idle_.empty())
            idle_.emplace_back(
                *rules, [](error const& /*found*/) { return flow::stop; }, chosen_);
        validator checker = std::move(idle_.back());
        idle_.pop_back();
        std::optional<bool> verdict;
        {
            without_gil const released{text.size() > most_bytes_with_gil};
            checker.write(text);
            if (summary const totals = checker.finish(); totals.warnings.empty())
                verdict = totals.valid;
            checker.reset();
        }
        idle_.push_back(std::move(checker));
        return verdict;
    }

private:
    schema_handle& rules_;
    options chosen_;
    std::vector<validator> idle_; ///< The GIL guards it.
    unsigned fork_count_ = fork_count();
};

module_part const message_part{[](nb::module_& module) {
    nb::class_<message_checker>(module, "MessageChecker")
        .def(nb::init<schema_handle&, app::settings const&>(), nb::keep_alive<1, 2>())
        .def("check", &message_checker::check);
}};

} // namespace
} // namespace sluice::python
