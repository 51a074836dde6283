// SPDX-License-Identifier: GPL-2.0-only

#include "worked-example.h"

#include "ns3/object-factory.h"
#include "ns3/streaming-catalog.h"
#include "ns3/streaming-deadline-prefetch.h"
#include "ns3/streaming-eager-prefetch.h"
#include "ns3/streaming-on-demand-prefetch.h"
#include "ns3/string.h"

namespace ns3::streaming::test
{

namespace
{

MediaObject
MakeThousandSeconds()
{
    const auto catalog = CreateObject<Catalog>();
    return catalog->Get(catalog->Add("film", 1000, 8));
}

/// Plans for an object of 1000 s at a byte a second, with nothing but `cached` at the proxy.
PrefetchPlan
PlanActive(uint64_t cached,
           double slowness,
           double position,
           const std::function<ByteRange(uint64_t)>& segment)
{
    const MediaObject object = MakeThousandSeconds();
    const RangeSet missing{{cached, 1000}};
    PrefetchContext context{object, missing, position, 0, position == 0, 8 / slowness};
    context.segment = segment;
    return ObjectFactory("ns3::streaming::ActivePrefetch", "Margin", StringValue("0s"))
        .Create<PrefetchPolicy>()
        ->Plan(context);
}

std::vector<ByteRange>
GetRanges(const PrefetchPlan& plan)
{
    std::vector<ByteRange> ranges;
    for (const FetchOrder& order : plan.orders)
    {
        ranges.push_back(order.range);
    }
    return ranges;
}

ByteRange
UniformSegment(uint64_t byte)
{
    return {byte / 100 * 100, byte / 100 * 100 + 100};
}

/// Segments of 10, 20, 40...
ByteRange
Doubling(uint64_t byte)
{
    ByteRange segment{0, 10};
    while (!segment.Contains(byte))
    {
        segment = {segment.end, 2 * segment.end + 10};
    }
    return segment;
}

void
Active(Checks& check)
{
    // x = (n + 1 - r) Lb = (3 + 1 - 2.5) 100.
    check.Equal(PlanActive(300, 2.5, 0, UniformSegment).orders.empty(), true);
    check.Equal(PlanActive(300, 2.5, 0, UniformSegment).revisitAt, 150);
    check.Equal(GetRanges(PlanActive(300, 2.5, 150, UniformSegment)),
                std::vector<ByteRange>{{300, 400}});
    // A fast path counts as r = 1.
    check.Equal(PlanActive(300, 0.1, 0, UniformSegment).revisitAt, 300);

    // n + 1 < r = 3.5: segment 4 at once, and segment 2 on demand.
    const PrefetchPlan plan = PlanActive(100, 3.5, 0, UniformSegment);
    check.Equal(GetRanges(plan), std::vector<ByteRange>{{300, 400}});
    check.Equal(plan.revisitAt, 100);
    check.Equal(GetRanges(PlanActive(0, 1.5, 0, UniformSegment)),
                std::vector<ByteRange>{{0, 100}, {100, 200}});

    // r = 1.8 needs n >= log2(5). With three segments, x = 70 - 80 * 0.8.
    check.Near(PlanActive(70, 1.8, 0, Doubling).revisitAt, 6, 1e-9);
    // With one, segment ceil(1 + log2(5)) = 4 is fetched at once.
    check.Equal(GetRanges(PlanActive(10, 1.8, 0, Doubling)), std::vector<ByteRange>{{70, 150}});
    // From r = 2 on, none can be in time, and the next is fetched at once.
    check.Equal(GetRanges(PlanActive(30, 2, 0, Doubling)), std::vector<ByteRange>{{30, 70}});
}

void
Deadline(Checks& check)
{
    const MediaObject object = MakeThousandSeconds();
    const RangeSet missing{{800, 1000}};
    const auto policy =
        ObjectFactory("ns3::streaming::DeadlinePrefetch", "Margin", StringValue("0s"))
            .Create<PrefetchPolicy>();
    // x = L - (L - C) r = 1000 - 200 * 2.
    check.Equal(policy->Plan({object, missing, 0, 0, true, 4}).revisitAt, 600);
    check.Equal(GetRanges(policy->Plan({object, missing, 600, 0, false, 4})),
                std::vector<ByteRange>{{800, 810}});

    // A stream of 8 bit/s, at its first missing byte, among a load of 100 such streams. Their
    // standard deviation is 80 bit/s, and the whole margin is 10 s and half a span of 10 s.
    const auto getAhead = [&](double spare, double lag) {
        PrefetchContext context{object, missing, 800, 0, false, 800 + spare, 0.5};
        context.lead = 2;
        context.load = 800;
        context.lag = lag;
        const PrefetchPlan plan = CreateObject<DeadlinePrefetch>()->Plan(context);
        return plan.orders.at(0).paced ? plan.ahead : UNLIMITED;
    };
    check.Equal(getAhead(6 * 80, 0), 0);
    check.Equal(getAhead(5 * 80, 0), 5);
    check.Equal(getAhead(3 * 80, 0), 15);
    check.Equal(getAhead(6 * 80, 1), 0.5 + 4 * 1 - 2);
    check.Equal(getAhead(6 * 80, 100), 0.5 + 15);
    check.Equal(getAhead(UNLIMITED, 0), UNLIMITED); // not measured yet
}

void
OnDemand(Checks& check)
{
    // At 25 s, the span of 10 s from the first missing byte has begun to be due.
    const MediaObject object = MakeThousandSeconds();
    const RangeSet missing{{20, 1000}};
    const PrefetchPlan plan = CreateObject<OnDemandPrefetch>()->Plan({object, missing, 25});
    check.Equal(GetRanges(plan), std::vector<ByteRange>{{20, 30}});
    check.Equal(plan.orders.at(0).paced, true);
    check.Equal(plan.revisitAt, 30);
}

void
Eager(Checks& check)
{
    const MediaObject object = MakeThousandSeconds();
    const RangeSet missing{{20, 50}, {900, 1000}};
    const PrefetchPlan plan = CreateObject<EagerPrefetch>()->Plan({object, missing, 0});
    check.Equal(GetRanges(plan), std::vector(missing.begin(), missing.end()));
    check.Equal(plan.orders.at(0).paced, false);
}

} // namespace

std::vector<WorkedExample>
ListPrefetchExamples()
{
    return {
        {PrefetchPolicy::GetTypeId(), "active", Active},
        {PrefetchPolicy::GetTypeId(), "deadline", Deadline},
        {PrefetchPolicy::GetTypeId(), "on-demand", OnDemand},
        {PrefetchPolicy::GetTypeId(), "eager", Eager},
    };
}

} // namespace ns3::streaming::test
