#include "runtime/temp_file.hpp"

#include <algorithm>
#include <cstdlib>

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include "value/bytes.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t link_size = sizeof(std::uint64_t);

std::filesystem::path default_folder() {
    char const* const named = secure_getenv("TMPDIR");
    return named != nullptr && *named != '\0' ? named : "/tmp";
}

} // namespace

temp_file::temp_file(run_resources const& resources)
    : resources_{resources}, folder_{resources.temp_dir.empty() ? default_folder() : resources.temp_dir} {
    if (!resources.may_spill)
        throw limit_error{"memory",
                          "the memory for uniqueness is used up, and there is no folder to spill to"};
    descriptor_ = open(folder_.c_str(), O_TMPFILE | O_EXCL | O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (descriptor_ < 0 && (errno == EOPNOTSUPP || errno == EISDIR)) {
        std::string name = folder_ / "sluice-XXXXXX";
        descriptor_ = mkostemp(name.data(), O_CLOEXEC);
        if (descriptor_ >= 0)
            unlink(name.c_str());
    }
    if (descriptor_ < 0)
        fail("create");
}

temp_file::~temp_file() {
    close(descriptor_);
}

void temp_file::fail(std::string_view action) const {
    std::string const cause = std::generic_category().message(errno);
    throw limit_error{"temp-dir",
                      fmt::format("cannot {} a temporary file in {}: {}", action, folder_.string(), cause)};
}

void temp_file::write(std::uint64_t offset, std::string_view bytes) const {
    for (std::size_t done = 0; done < bytes.size();) {
        ssize_t const size =
            pwrite(descriptor_, bytes.data() + done, bytes.size() - done, static_cast<off_t>(offset + done));
        if (size < 0 && errno != EINTR)
            fail("write");
        done += static_cast<std::size_t>(std::max<ssize_t>(size, 0));
    }
}

void temp_file::read(std::uint64_t offset, std::span<char> bytes) const {
    resources_.poll();
    for (std::size_t done = 0; done < bytes.size();) {
        ssize_t const size =
            pread(descriptor_, bytes.data() + done, bytes.size() - done, static_cast<off_t>(offset + done));
        if (size < 0 && errno != EINTR)
            fail("read");
        if (size == 0) {
            std::ranges::fill(bytes.subspan(done), '\0');
            return;
        }
        done += static_cast<std::size_t>(std::max<ssize_t>(size, 0));
    }
}

void spool::write_across_chunks(std::string_view bytes) {
    if (buffer_.empty()) {
        buffer_.resize(chunk_size_);
        at_ = link_size;
        first_chunk_ = chunk_ = file_->reserve(chunk_size_);
    }
    unread_ += bytes.size();
    while (!bytes.empty()) {
        std::size_t const size = bytes.copy(buffer_.data() + at_, buffer_.size() - at_);
        bytes.remove_prefix(size);
        at_ += size;
        if (at_ == buffer_.size())
            store_chunk();
    }
}

void spool::store_chunk() {
    std::uint64_t const next = at_ == buffer_.size() ? file_->reserve(chunk_size_) : 0;
    std::memcpy(buffer_.data(), &next, link_size);
    file_->write(std::exchange(chunk_, next), {buffer_.data(), std::exchange(at_, link_size)});
}

void spool::rewind() {
    if (at_ > link_size)
        store_chunk();
    std::string{}.swap(buffer_);
    at_ = 0;
    chunk_ = first_chunk_;
}

void spool::load_chunk() {
    buffer_.resize(std::min<std::uint64_t>(chunk_size_, link_size + unread_));
    file_->read(chunk_, buffer_);
    chunk_ = load_word(buffer_.data());
    at_ = link_size;
}

void spool::read(std::span<char> bytes) {
    while (!bytes.empty()) {
        if (at_ == buffer_.size())
            load_chunk();
        std::size_t const size = buffer_.copy(bytes.data(), bytes.size(), at_);
        bytes = bytes.subspan(size);
        at_ += size;
        unread_ -= size;
    }
}

} // namespace sluice::detail
