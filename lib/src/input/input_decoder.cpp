#include "input/input_decoder.hpp"

namespace sluice::detail {
namespace {

class single_text final : public text_sink {
public:
    std::span<char> prepare() override { return buffer_; }
    void commit(std::size_t size) override { text.append(buffer_.data(), size); }
    void write(std::string_view bytes) override { text += bytes; }

    void begin_text(std::string_view member) override {
        if (!member.empty())
            throw decode_error{"this is an archive, and one text is needed; unpack it first"};
    }
    void end_text() override {}
    void fail_text(std::string message) override { throw decode_error{message}; }
    void skipped(std::uint64_t /*size*/) override {}
    void warn(std::string /*message*/) override {}

    std::string text;

private:
    std::array<char, 4096> buffer_{};
};

} // namespace

std::string decode_all(std::string_view bytes, std::string const& encoding) {
    single_text sink;
    input_decoder stream{encoding, sink};
    stream.write(bytes);
    stream.finish();
    return std::move(sink.text);
}

} // namespace sluice::detail
