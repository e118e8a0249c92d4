// A zip archive, sound or not.

#include "fuzz/archive.hpp"
#include "support/archives.hpp"

namespace testing::fuzz_zip {

std::string fresh_input(unsigned seed) {
    constexpr unsigned deflate_method = 8;
    generator random{seed};
    std::vector<made_member> members;
    for (std::size_t left = random.below(4); left > 0; --left) {
        made_member member{any_member_name(random), random.spell(random.value())};
        if (random.below(2) == 0) {
            member.method = deflate_method;
            member.packed = raw_deflate(member.text);
        }
        member.descriptor_width = std::array{0U, 0U, 4U, 8U}[random.below(4)];
        member.has_signature = random.below(4) != 0;
        if (random.below(4) == 0) // The extra field of Zip64.
            member.extra = low_bytes(1, 2) + low_bytes(16, 2) + low_bytes(member.text.size(), 8) +
                           low_bytes(member.packed.size(), 8);
        member.is_listed = random.below(10) != 0;
        members.push_back(member);
    }
    return make_zip(members);
}

void fuzz(std::string_view input) {
    if (input.starts_with("PK"))
        require_same_in_pieces(input);
}

fuzz_target const target{"zip", fresh_input, fuzz};

} // namespace testing::fuzz_zip
