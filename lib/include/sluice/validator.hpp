#pragma once

#include <concepts>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include <boost/json/value.hpp>
#include <boost/json/value_to.hpp>
#include <sluice/detail/decode.hpp>
#include <sluice/error.hpp>
#include <sluice/files.hpp>
#include <sluice/options.hpp>
#include <sluice/schema.hpp>

namespace sluice {

namespace detail {
class pipeline;
} // namespace detail

/// What an error callback may return.
enum class flow : bool { stop, proceed };

/// Checks a stream that arrives in pieces.
///
/// One thread at a time may use it; only `stop` may be called from elsewhere. Callbacks run inside its
/// members, on the calling thread, and what they are given lives until they return. They may call `stop` and
/// `progress`, and nothing else. An exception from one stops the run and passes through.
///
/// It shares ownership of the schema. A moved-from validator can only be assigned to or destroyed.
class validator {
public:
    /// Only counts errors. Throws `std::invalid_argument` for options that cannot be used.
    explicit validator(schema const& rules, options const& options = {});

    /// `on_error` takes an `error const&`, and returns `flow` or nothing.
    template <std::invocable<error const&> Handler>
    validator(schema const& rules, Handler on_error, options const& options = {})
        : validator{rules, options} {
        set_error_handler([handler = std::move(on_error)](error const& found) mutable {
            if constexpr (std::is_void_v<std::invoke_result_t<Handler&, error const&>>) {
                handler(found);
                return true;
            } else {
                return handler(found) == flow::proceed;
            }
        });
    }

    validator(validator&& other) noexcept;
    validator& operator=(validator&& other) noexcept;
    ~validator();

    // Record callbacks are set before any input. Records come in input order, each on one line, without the
    // newline. Once uniqueness has spilled, the rest come during `finish`, when their verdicts are certain.

    void on_record(std::function<void(std::string_view text)> valid);
    void on_invalid_record(std::function<void(std::string_view text)> invalid);

    /// These give the records as NDJSON, many at a time: whole lines, each with its newline. That costs no
    /// call for each record, so it keeps up with many threads.
    void on_valid_lines(std::function<void(std::string_view lines)> valid);
    void on_invalid_lines(std::function<void(std::string_view lines)> invalid);

    /// Converts each valid record as `boost::json::value_to` does, but without a tree where it can. One that
    /// does not fit the type gets a `decode` error. A described struct may leave members out, and its
    /// `std::optional` ones may be absent. A `std::string_view` in a record lives until the callback returns.
    template <class Record>
    void on_record_as(std::function<void(Record)> valid) {
        set_decoder([handler = std::move(valid)](std::string_view text) {
            return detail::decode_record<Record>(text, handler);
        });
    }

    /// Is called every few milliseconds of long work, such as a slow pattern or a burst of unpacking, and
    /// often more often. It is the place to look for a reason to `stop`. Set it before any input.
    void on_busy(std::function<void()> poll);

    /// Ends the input before, if any, and names the next in errors. One input needs no call.
    void begin_input(std::string name);

    /// Says, before an input's first bytes, that it is UTF-8 text. It is then never taken for an archive or
    /// for another encoding, whatever it starts with and whatever `options::encoding` is.
    void assume_utf8();

    /// Takes any bytes, cut anywhere. They need not outlive the call.
    void write(std::string_view bytes);

    /// `write` without a copy: read into the buffer, which is never empty, and then commit that many bytes.
    /// The buffer is valid until the next call of any other member.
    std::span<char> prepare();
    void commit(std::size_t size);

    /// Says that the input has paused: all that has arrived is judged now, and not when a batch is full.
    void flush();

    /// Ends the input with an `input` error, because it could not be read.
    void fail_input(std::string message);

    /// Ends the input before, if any, and reads the files, on all threads. `on_progress` hears how many of
    /// their bytes have been read: about ten times a second, when a pipe pauses, and at the end.
    void read(input_files const& files, std::function<void(std::uint64_t bytes)> const& on_progress = {});

    /// Ends the run. Only `reset` makes the validator usable again.
    summary finish();

    /// Gets ready for another run, keeping the callbacks and the buffers.
    void reset();

    /// Ends the run soon, as incomplete. It is safe from any thread and from a signal handler.
    void stop() noexcept;
    [[nodiscard]] bool stopped() const noexcept;

    /// False once the rest of this input would be thrown away, after a stop or an error that ends it.
    [[nodiscard]] bool wants_input() const noexcept;

    /// The counts so far.
    [[nodiscard]] summary progress() const;

private:
    friend struct detail::access;

    explicit validator(std::unique_ptr<detail::pipeline> pipeline);

    void set_error_handler(std::function<bool(error const&)> handler);
    void set_decoder(std::function<std::optional<std::string>(std::string_view)> decode);

    std::unique_ptr<detail::pipeline> pipeline_;
};

} // namespace sluice
