#include <sluice/validator.hpp>

#include "api/access.hpp"
#include "validation/pipeline.hpp"

namespace sluice {

validator::validator(schema const& rules, options const& options)
    : pipeline_{std::make_unique<detail::pipeline>(detail::access::inside(rules), options)} {}

validator::validator(std::unique_ptr<detail::pipeline> pipeline) : pipeline_{std::move(pipeline)} {}

validator detail::access::make_validator(schema const& rules, options const& options, tuning const& tuning) {
    return validator{std::make_unique<pipeline>(inside(rules), options, tuning)};
}

validator::validator(validator&& other) noexcept = default;
validator& validator::operator=(validator&& other) noexcept = default;
validator::~validator() = default;

void validator::set_error_handler(std::function<bool(error const&)> handler) {
    pipeline_->handlers().on_error = [handler = std::move(handler)](error const& found,
                                                                    detail::duplicate_scope const&) {
        return handler(found);
    };
}

void validator::set_decoder(std::function<std::optional<std::string>(std::string_view)> decode) {
    pipeline_->handlers().decode = std::move(decode);
}

void validator::on_record(std::function<void(std::string_view)> valid) {
    pipeline_->handlers().on_valid = std::move(valid);
}

void validator::on_invalid_record(std::function<void(std::string_view)> invalid) {
    pipeline_->handlers().on_invalid = std::move(invalid);
}

void validator::on_valid_lines(std::function<void(std::string_view)> valid) {
    pipeline_->handlers().on_valid_lines = std::move(valid);
}

void validator::on_invalid_lines(std::function<void(std::string_view)> invalid) {
    pipeline_->handlers().on_invalid_lines = std::move(invalid);
}

void validator::on_busy(std::function<void()> poll) {
    pipeline_->handlers().on_busy = std::move(poll);
}

void validator::read(input_files const& files, std::function<void(std::uint64_t)> const& on_progress) {
    pipeline_->read(*files.list_, on_progress);
}

void validator::begin_input(std::string name) { // NOLINT(*-value-param): the signature has been released.
    pipeline_->begin_input(name);
}
void validator::assume_utf8() {
    pipeline_->assume_utf8();
}
void validator::write(std::string_view bytes) {
    pipeline_->write(bytes);
}
std::span<char> validator::prepare() {
    return pipeline_->prepare();
}
void validator::commit(std::size_t size) {
    pipeline_->commit(size);
}
void validator::flush() {
    pipeline_->flush();
}
void validator::fail_input(std::string message) {
    pipeline_->fail_input(std::move(message));
}
summary validator::finish() {
    return pipeline_->finish();
}
void validator::reset() {
    pipeline_->reset();
}
void validator::stop() noexcept {
    pipeline_->stop();
}
bool validator::stopped() const noexcept {
    return pipeline_->is_stopped();
}
bool validator::wants_input() const noexcept {
    return pipeline_->wants_input();
}
summary validator::progress() const {
    return pipeline_->progress();
}

} // namespace sluice
