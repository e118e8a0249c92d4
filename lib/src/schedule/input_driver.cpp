#include "schedule/input_driver.hpp"

#include <array>
#include <chrono>

namespace sluice::detail {
namespace {

std::unique_ptr<text_reader> make_reader(consumer& target, run_resources const& resources, result_sink sink) {
    if (sink)
        return target.make_text_reader(resources, turn::ahead, std::move(sink));
    return target.make_text_reader(resources, turn::own, [&target](auto& result) { target.take(*result); });
}

} // namespace

input_driver::input_driver(schedule_setup const& setup, run_resources const& resources, lookahead* ahead,
                           result_sink sink)
    : options_{setup.options}, resources_{resources},
      reader_(make_reader(setup.consumer, resources, std::move(sink))),
      texts_(setup, resources, *reader_, ahead) {
    texts_.decoder_memory = [this] { return decoder_.memory(); };
}

void input_driver::end_run() {
    decoder_.reset();
    texts_.end_run();
    reader_->reset();
    has_hit_limit_ = false;
}

template <class Work>
void input_driver::guarded(Work work) {
    if (has_failed_)
        return;
    try {
        try {
            work();
        } catch (decode_error const& failure) {
            has_failed_ = true;
            members_.release();
            texts_.fail_input(failure.what());
        }
    } catch (limit_error const& failure) {
        has_failed_ = has_hit_limit_ = true;
        reader_->end_run(texts_.where(), failure);
    }
}

void input_driver::begin(std::string_view name, bool is_in_folder, member_handler* members) {
    members_.begin_input(members);
    has_failed_ = false;
    decoder_.reset(name);
    texts_.begin_input(name, is_in_folder);
}

void input_driver::write(std::string_view bytes) {
    texts_.expect(bytes.size());
    guarded([&] { decoder_.write(bytes); });
}

std::span<char> input_driver::prepare() {
    std::span<char> buffer;
    guarded([&] { buffer = decoder_.prepare(); });
    return buffer;
}

void input_driver::commit(std::size_t size) {
    guarded([&] { decoder_.commit(size); });
}

void input_driver::pause() {
    guarded([&] {
        decoder_.pause();
        members_.release();
        texts_.pause();
    });
}

void input_driver::fail(std::string message) {
    guarded([&] {
        decoder_.pause();
        throw decode_error{message};
    });
}

void input_driver::end() {
    guarded([&] {
        decoder_.finish();
        members_.release();
    });
}

void input_driver::read_member(std::string_view archive, std::string_view member, std::string_view text) {
    begin(archive);
    texts_.expect(text.size());
    guarded([&] {
        texts_.begin_text(member);
        texts_.write(text);
        texts_.end_text();
    });
}

void input_driver::read(input_file const& file, file_time run_start, read_observer const& observer,
                        member_handler* members) {
    begin(name_of(file), file.is_in_folder, members);
    if (!file.failure.empty())
        return fail(file.failure);
    auto const source = std::make_shared<file_source>(file.path);
    if (source->failure() != 0)
        return fail(unreadable_message(source->failure()));
    if (source->has_shrunk_since(file, run_start))
        return fail(unreadable_message(file_has_shrunk));
    texts_.expect(source->is_regular() ? source->size() : 0);
    if (source->is_regular())
        read_regular(source, file.path, observer);
    else
        read_stream(*source, observer);
}

void input_driver::read_regular(std::shared_ptr<file_source> const& file, std::string_view name,
                                read_observer const& observer) {
    std::array<char, signature_size> start{};
    std::optional<std::size_t> const skipped =
        plain_text_start({start.data(), file->read(0, start).size}, options_.encoding, name);
    if (!skipped || file->size() > options_.max_input_size.value_or(unbounded))
        return read_stream(*file, observer);
    file->skip(*skipped);
    std::uint64_t reported = 0;
    guarded([&] {
        texts_.read(file,
                    [&](std::uint64_t offset) { observer(offset - std::exchange(reported, offset), false); });
    });
    observer(file->size() + *skipped - std::min(reported, file->size()), false);
}

void input_driver::read_stream(file_source const& file, read_observer const& observer) {
    using clock = std::chrono::steady_clock;
    using namespace std::chrono_literals;
    constexpr auto max_wait = 50ms; // For a batch to fill, or for a look at the stop flag.
    constexpr auto never = clock::time_point::max();
    auto pause_due = never;
    while (wants_more()) {
        resources_.check_stop();
        auto const patience =
            std::clamp(std::chrono::ceil<std::chrono::milliseconds>(pause_due - clock::now()), 0ms, max_wait);
        if (!file.is_regular() && !file.becomes_ready(static_cast<int>(patience.count()))) {
            bool const has_paused = std::exchange(pause_due, never) != never;
            if (has_paused)
                pause();
            observer(0, has_paused);
            continue;
        }
        std::span<char> const buffer = prepare();
        if (buffer.empty())
            return;
        auto const [size, failure] = file.read_some(buffer);
        if (failure == EINTR || failure == EAGAIN)
            continue;
        if (failure != 0)
            return fail(unreadable_message(failure));
        if (size == 0)
            break;
        commit(size);
        pause_due = std::min(pause_due, clock::now() + max_wait);
        observer(size, false);
    }
    end();
}

} // namespace sluice::detail
