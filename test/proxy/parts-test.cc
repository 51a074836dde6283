// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/client/playout.h"
#include "../../model/network/send-schedule.h"
#include "../../model/proxy/state/fetch-table.h"
#include "../../model/proxy/state/transit-buffer.h"
#include "../support/simulation.h"

namespace ns3::streaming::test
{

TEST(TransitBuffer, HandsOverWhatOnlyTheLeaverWantsAndCopiesTheRest)
{
    TracedValue<uint64_t> total{0};
    TransitBuffer from(total);
    TransitBuffer to(total);
    EXPECT_EQ(from.Put({0, 100}, 1), 100U);
    EXPECT_EQ(from.Put({50, 120}, 1), 20U);
    from.HandOver(to, {{0, 60}}, {{0, 40}});
    EXPECT_EQ(from.GetFetched(), RangeSet({{40, 120}}));
    EXPECT_EQ(to.GetFetched(), RangeSet({{0, 40}}));
    EXPECT_EQ(to.GetCopies(), RangeSet({{40, 60}}));
    EXPECT_EQ(total.Get(), 140U);
    EXPECT_TRUE(to.Send({0, 40}));
    EXPECT_FALSE(to.Send({40, 60}));
    to.Close();
    EXPECT_EQ(from.Retain({{100, 200}}), RangeSet({{40, 100}}));
    EXPECT_EQ(total.Get(), 20U);
#ifdef NS3_ASSERT_ENABLE
    EXPECT_DEATH(from.Close(), "neither sent nor given up");
#endif
}

TEST(TransitBuffer, CountsNothingThatPassesWithinAStep)
{
    TracedValue<uint64_t> total{0};
    TransitBuffer buffer(total);
    {
        const TransitBuffer::Step step(buffer);
        buffer.Put({0, 100}, 1);
        EXPECT_EQ(total.Get(), 0U);
        buffer.Send({0, 70});
    }
    EXPECT_EQ(total.Get(), 30U);
}

TEST(FetchTable, OwesEachByteUntilItIsSettled)
{
    FetchTable table(2);
    StreamFetches stream;
    const uint32_t early = table.Add({1, {1, 5}, &stream, {{0, 100}}, 0});
    const uint32_t late = table.Add({2, {1, 5}, &stream, {{100, 200}}, 0});
    EXPECT_FALSE(table.Settle(early, {{0, 60}}));
    EXPECT_EQ(stream.GetOwed(), RangeSet({{60, 200}}));
#ifdef NS3_ASSERT_ENABLE
    EXPECT_DEATH(table.Settle(early, {{0, 60}}), "not owed");
    EXPECT_DEATH(table.Add({3, {1, 5}, &stream, {{150, 250}}, 0}), "asked twice");
#endif
    EXPECT_TRUE(table.Settle(early, {{60, 100}}));
    EXPECT_EQ(stream.GetIds(), std::vector{late});
    EXPECT_EQ(table.Find(1), std::vector{late});
    EXPECT_TRUE(table.Find(0).empty());
}

TEST(SendSchedule, SlipsNoFurtherThanTheClientCanStoreAndStandsWhileHeld)
{
    Message request;
    request.Set(Message::VIEWER);
    request.playhead = 10;
    request.lead = 2;
    request.buffer = 5;
    SendSchedule schedule = SendSchedule::Of(request, 100);
    EXPECT_EQ(schedule.GetDueTime(20), 108);
    schedule.Slip(20, 115);
    EXPECT_EQ(schedule.GetDueTime(20), 108);
    schedule.Slip(20, 118);
    EXPECT_EQ(schedule.GetDueTime(20), 111);
    schedule.SetHeld(true, 120);
    EXPECT_EQ(schedule.GetDue(150), 29);
    schedule.SetHeld(false, 150);
    EXPECT_EQ(schedule.GetDue(151), 30);
}

// The object plays 10 bytes a second, and the player needs 2 s of it.
TEST(Playout, FollowsAWorkedExample)
{
    const MediaObject film = MakeArrivals(100, 80, {}).catalog->Get(0);
    ViewingRecord record;
    Playout playout(film, 2, record);
    playout.Begin({0, 300}, 0);
    playout.TryToPlay(19, false, 1);
    EXPECT_EQ(playout.GetEndTime(19, 60), 60);
    playout.TryToPlay(50, false, 3);
    EXPECT_EQ(record.startup, 3);
    EXPECT_EQ(playout.Advance(50, 7), 40U);
    // It ran dry at 8 s. At 12 s it should have played 90 bytes.
    EXPECT_EQ(playout.Advance(50, 12), 50U);
    EXPECT_EQ(playout.GetLateBefore(12), 90U);
    EXPECT_FALSE(playout.TryToPlay(60, false, 12));
    const StallEvent stall = playout.TryToPlay(300, false, 14).value();
    EXPECT_EQ(std::tuple(stall.begin, stall.length, stall.position), std::tuple(8, 6, 5));
    EXPECT_EQ(playout.GetEndTime(300, 60), 39);
    // The wait after a seek is no stall, and with no more to come it plays what there is.
    playout.Begin({500, 600}, 50);
    playout.TryToPlay(505, true, 54);
    EXPECT_EQ(std::tuple(record.stallCount, record.stallSeconds, record.resumeSeconds),
              std::tuple(1U, 6, 4));
}

} // namespace ns3::streaming::test
