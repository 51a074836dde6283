// SPDX-License-Identifier: GPL-2.0-only

#include "../support/simulation.h"

#include <bitset>
#include <random>

namespace ns3::streaming::test
{

TEST(RangeSet, AgreesWithABitset)
{
    constexpr uint64_t BYTES = 64;
    std::mt19937 random(1);
    RangeSet set;
    std::bitset<BYTES + 1> model;
    for (int step = 0; step < 3000; ++step)
    {
        const uint64_t begin = random() % BYTES;
        const ByteRange range{begin, std::min(BYTES, begin + random() % 12)};
        std::bitset<BYTES + 1> mask;
        for (uint64_t byte = range.begin; byte < range.end; ++byte)
        {
            mask.set(byte);
        }
        ASSERT_EQ(set.Count(range), (model & mask).count());
        ASSERT_EQ(set.Intersect(range).GetSize(), (model & mask).count());
        ASSERT_EQ(set.GetGaps(range).GetSize(), (~model & mask).count());
        const bool adding = random() % 2 == 0;
        ASSERT_EQ(adding ? set.Add(range) : set.Remove(range),
                  ((adding ? ~model : model) & mask).count());
        model = adding ? model | mask : model & ~mask;
        ASSERT_EQ(set.GetSize(), model.count());
        ASSERT_EQ(set.GetRunCount(), (model & ~(model << 1)).count());
        for (uint64_t byte = 0; byte <= BYTES; ++byte)
        {
            ASSERT_EQ(set.Contains(byte), model[byte]);
        }
    }
}

TEST(Units, AreReadAsNs3SpellsThem)
{
    EXPECT_EQ(ParseSize("20%", 1000), 200U);
    EXPECT_EQ(ParseSize("10GB", 0), 10'000'000'000U);
    EXPECT_EQ(ParseSize("512MiB", 0), 512U << 20);
    EXPECT_EQ(ParseSize("1000B", 0), 1000U);
    EXPECT_EQ(ParseSize("0", 7), 0U);
    for (const char* rate : {"500kbps", "1.5Mb/s", "2KiB/s", "300"})
    {
        EXPECT_EQ(ParseBitRate(rate), DataRate(rate).GetBitRate());
    }
    for (const char* time : {"250ms", "2", "1.5min", "3d"})
    {
        EXPECT_DOUBLE_EQ(ParseSeconds(time), Time(time).GetSeconds());
    }
}

TEST(Units, RefuseWhatIsMalformed)
{
    for (const char* size : {"", "20", "-1GB", "1XB", "nan%", "infB", "1e30GB", "10 G"})
    {
        EXPECT_THROW(ParseSize(size, 100), InputError) << size;
    }
    EXPECT_THROW(ParseSeconds("soon"), InputError);
    EXPECT_THROW(ParseCount("1.5"), InputError);
}

TEST(MediaObject, FollowsARepeatingProfile)
{
    RateProfile profile;
    profile.Append(2, 100);
    profile.Append(1, 400);
    Workload workload = MakeArrivals(7, 8, {0});
    workload.ApplyProfile(profile, false);
    const MediaObject& object = workload.catalog->Get(0);
    EXPECT_EQ(object.size, 500U + 500 + 50);
    EXPECT_EQ(object.ByteAt(2.5), 300U);
    EXPECT_EQ(object.ByteAt(4), 550U);
    EXPECT_DOUBLE_EQ(object.TimeAt(800), 5.5);
    EXPECT_EQ(object.GetPeakBytes(2), 450U);
}

TEST(Catalog, RefusesWhatItCannotHold)
{
    Catalog catalog;
    catalog.Add("a", 10, 8);
    EXPECT_TRUE(Contains(GetError([&] { catalog.Add("a", 10, 8); }), "already"));
    EXPECT_TRUE(Contains(GetError([&] { catalog.Add("b", 0, 8); }), "duration"));
    EXPECT_TRUE(Contains(GetError([&] { catalog.Add("c", 1e6, 1e9); }), "10 TB"));
}

} // namespace ns3::streaming::test
