// SPDX-License-Identifier: GPL-2.0-only

#include "../support/simulation.h"
#include "worked-example.h"

namespace ns3::streaming::test
{

using Worked = ::testing::TestWithParam<WorkedExample>;

TEST_P(Worked, ExampleHolds)
{
    EXPECT_EQ(GetParam().Run(), "");
}

INSTANTIATE_TEST_SUITE_P(, Worked, ::testing::ValuesIn(ListWorkedExamples()), [](const auto& info) {
    const std::string name = FindScheme(info.param.slot, info.param.scheme).GetName();
    return name.substr(name.rfind(':') + 1);
});

TEST(WorkedExamples, CoverEveryScheme)
{
    std::map<TypeId, std::set<std::string>> covered;
    for (const WorkedExample& example : ListWorkedExamples())
    {
        covered[example.slot].insert(example.scheme);
    }
    ASSERT_EQ(covered.size(), 5U);
    for (const auto& [slot, schemes] : covered)
    {
        const std::vector<std::string> listed = ListSchemes(slot);
        std::set<std::string> ours(listed.begin(), listed.end());
        ours.erase("scripted"); // of other tests
        ours.erase("impatient");
        EXPECT_EQ(schemes, ours);
    }
}

} // namespace ns3::streaming::test
