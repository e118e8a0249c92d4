// `_native.MessageChecker`: the verdict on one small message, from validators that are kept between calls.

#include <sluice/validate.hpp>

#include "schema.hpp"
#include "settings/settings.hpp"
#include "work.hpp"

namespace sluice::python {
namespace {

class message_checker {
public:
    message_checker(schema_handle& rules, app::settings const& options, bool has_default_rules)
        : rules_{rules}, options_{options.run}, has_default_rules_{has_default_rules} {
        options_.threads = 1;
    }
    message_checker(message_checker const&) = delete;
    message_checker& operator=(message_checker const&) = delete;
    ~message_checker() = default;

    /// Nothing if the message is not brief work, or has warnings to give.
    std::optional<bool> check(nb::handle data) {
        held_bytes const held{data};
        std::string_view const text = held.view();
        if (text.size() > max_brief_bytes)
            return std::nullopt;
        std::shared_ptr<schema const> const rules = rules_.borrow();
        std::unique_ptr<tools> own = take_tools(*rules);
        bool const is_utf8 = nb::isinstance<nb::str>(data);
        std::optional<bool> verdict;
        auto const judge = [&] {
            if (has_default_rules_ && own->quick.passes(text))
                verdict = true;
            else if (is_utf8 || looks_plain(text))
                verdict = run_once(own->full, text, is_utf8);
        };
        own->work.run(text.size(), std::ref(judge));
        idle_.push_back(std::move(own));
        return verdict;
    }

private:
    struct tools {
        tools(schema const& rules, options const& options)
            : quick{rules}, full{rules, [](error const& /*found*/) { return flow::stop; }, options} {}

        quick_check quick;
        validator full;
        brief_work work{full};
    };

    static std::optional<bool> run_once(validator& checker, std::string_view text, bool is_utf8) {
        if (is_utf8)
            checker.assume_utf8();
        checker.write(text);
        summary const totals = checker.finish();
        checker.reset();
        return totals.warnings.empty() ? std::optional{totals.valid} : std::nullopt;
    }

    std::unique_ptr<tools> take_tools(schema const& rules) {
        if (std::exchange(fork_count_, fork_count()) != fork_count())
            idle_.clear();
        if (idle_.empty())
            return std::make_unique<tools>(rules, options_);
        std::unique_ptr<tools> taken = std::move(idle_.back());
        idle_.pop_back();
        return taken;
    }

    schema_handle& rules_;
    options options_;
    bool has_default_rules_;
    std::vector<std::unique_ptr<tools>> idle_; ///< The GIL guards it.
    unsigned fork_count_ = fork_count();
};

module_part const message_part{[](nb::module_& module) {
    nb::class_<message_checker>(module, "MessageChecker")
        .def(nb::init<schema_handle&, app::settings const&, bool>(), nb::keep_alive<1, 2>())
        .def("check", &message_checker::check);
}};

} // namespace
} // namespace sluice::python
