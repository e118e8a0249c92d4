// A tar archive, sound or not. Its checksums are mended first, or no changed header would be read.

#include <fmt/format.h>

#include "fuzz/archive.hpp"
#include "support/archives.hpp"

namespace testing::fuzz_tar {

std::string entry(std::string const& name, char type, std::string const& content) {
    return make_tar_entry(name, type, fmt::format("{:011o}", content.size()) + '\0', content);
}

/// A pax record, whose length has two digits and counts them.
std::string pax_record(std::string const& setting) {
    return fmt::format("{} {}\n", setting.size() + 4, setting);
}

std::string fresh_input(unsigned seed) {
    generator random{seed};
    std::string archive;
    for (std::size_t left = 1 + random.below(2); left > 0; --left) {
        std::string const text = random.spell(random.value());
        if (random.below(4) == 0)
            archive += entry("././@LongLink", 'L', any_member_name(random) + '\0');
        else if (random.below(4) == 0)
            archive += entry("pax", 'x',
                             pax_record("path=p/" + any_member_name(random)) +
                                 pax_record(fmt::format("size={:04}", text.size())));
        archive += entry(any_member_name(random), "0000125gS"[random.below(9)], text);
    }
    return archive + std::string(random.below(3) * tar_block_size, '\0');
}

void fuzz(std::string_view input) {
    // Only a block that still ends its checksum field as `with_tar_checksum` does is taken for a header.
    constexpr std::string_view checksum_end{"\0 ", 2};
    constexpr std::size_t checksum_end_offset = 154;
    // A pipe does not wait on what starts like a line of JSON, so the first name must be a plain one.
    std::size_t const name_size = input.find_first_not_of("abcdefghijklmnopqrstuvwxyzL./@_");
    if (name_size < 2 || name_size >= std::min<std::size_t>(input.size(), 100) || input[name_size] != '\0')
        return;
    std::string archive{input};
    for (std::size_t at = 0; at + tar_block_size <= archive.size(); at += tar_block_size)
        if (input.substr(at + checksum_end_offset).starts_with(checksum_end))
            archive.replace(at, tar_block_size, with_tar_checksum(archive.substr(at, tar_block_size)));
    require_same_in_pieces(archive);
}

fuzz_target const target{"tar", fresh_input, fuzz};

} // namespace testing::fuzz_tar
