// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/cache/victim-queue.h"
#include "../support/simulation.h"

#include <random>
#include <tuple>

namespace ns3::streaming::test
{

TEST(Store, TakesRoomOnAdmissionAndCachesOnArrival)
{
    const auto catalog = CreateObject<Catalog>();
    catalog->Add("large", 1e4, 8e6); // 10 GB
    const auto store = CreateObject<Store>();
    const uint64_t capacity = 5ULL << 30;
    store->Configure(catalog, capacity);
    EXPECT_FALSE(store->Admit(0, {0, capacity + 1}));
    EXPECT_EQ(store->GetFree(), capacity);
    EXPECT_TRUE(store->Admit(0, {0, capacity}));
    EXPECT_EQ(store->GetCachedBytes(), 0U);
    store->Fill(0, {capacity - 10, capacity + 10});
    EXPECT_EQ(store->GetCached(0), (RangeSet{{capacity - 10, capacity}}));
    store->Evict(0, {capacity - 4, NO_BYTE});
    EXPECT_EQ(store->GetCachedBytes(), 6U);
    EXPECT_EQ(store->GetFree(), 4U);
}

TEST(VictimQueue, AgreesWithAScanAsTimePasses)
{
    std::mt19937 random(2);
    constexpr ObjectId OBJECTS = 37;
    VictimQueue queue;
    queue.Reset(OBJECTS);
    std::map<ObjectId, Rank> ranks;
    // Small whole numbers make ties and exact crossings common.
    for (double now = 0; now < 4000; now += random() % 3)
    {
        const ObjectId object = random() % OBJECTS;
        if (random() % 4 == 0)
        {
            ranks.erase(object);
            queue.Remove(object, now);
        }
        else if (random() % 2 == 0)
        {
            queue.Set(object,
                      ranks[object] = {1.0 * (random() % 200),
                                       1.0 * (random() % 6),
                                       now - random() % 20,
                                       random() % 8 == 0},
                      now);
        }
        std::optional<std::tuple<uint32_t, double, double, ObjectId>> best;
        for (const auto& [id, rank] : ranks)
        {
            const std::tuple key(rank.tier,
                                 -std::max(rank.floor, rank.slope * (now - rank.since)),
                                 rank.since,
                                 id);
            best = std::min(best.value_or(key), key);
        }
        ASSERT_EQ(queue.GetFirst(now), best ? std::optional(std::get<3>(*best)) : std::nullopt)
            << "at " << now;
    }
}

} // namespace ns3::streaming::test
