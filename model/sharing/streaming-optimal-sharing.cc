// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-optimal-sharing.h"

#include "ns3/log.h"

#include <cmath>

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingOptimalSharing");
NS_OBJECT_ENSURE_REGISTERED(OptimalSharing);

namespace
{

/// @return whether the client is likely to run out of channels for the streams that it could hear
bool
HasFewChannels(const DeliveryRequest& request, const SharingModel& model)
{
    // Streams come in ever shorter stretches, and a channel rests after each.
    constexpr double CHANNELS_A_STREAM = 4;
    const double streams = 1 + std::log1p(model.requestRate * model.length);
    return request.clientChannels > 0 && request.clientChannels < CHANNELS_A_STREAM * streams;
}

/// Takes all that the nearest full stream has left, unless a new one would pay. @return whether so
bool
JoinFullStream(DeliveryPlan& plan, const SharingModel& model)
{
    const DeliveryRequest& request = plan.GetRequest();
    const RunningStream* full = plan.FindFullStream();
    // Each further channel shortens the patches, so that full streams can be further apart.
    const double threshold = model.GetOptimalThreshold() * std::sqrt(request.clientChannels - 1);
    // On one channel, it would have to change streams for each cached stretch.
    const RangeSet local = request.clientChannels > 1 ? request.local : RangeSet{};
    return full && full->gap - model.prefix <= threshold + 1e-5 &&
           plan.TakeAll(*full, full->remaining.Without(local));
}

} // namespace

TypeId
OptimalSharing::GetTypeId()
{
    static TypeId tid = TypeId("ns3::streaming::OptimalSharing")
                            .SetParent<SharingPolicy>()
                            .SetGroupName("Streaming")
                            .AddConstructor<OptimalSharing>();
    return tid;
}

void
OptimalSharing::Join(DeliveryPlan& plan)
{
    // With few channels, scraps of near streams would crowd out the long stretches of far ones.
    const SharingModel model = m_demand.Observe(plan);
    m_startsAfresh = HasFewChannels(plan.GetRequest(), model) && !JoinFullStream(plan, model);
    if (m_startsAfresh)
    {
        return;
    }
    // The nearest streams come first: they cost the client the least storage.
    for (const RunningStream& stream : plan.GetRequest().streams)
    {
        RangeSet useful = stream.remaining;
        useful.Remove(plan.GetRequest().local);
        NS_LOG_LOGIC("Stream " << stream.id << ", " << stream.gap << " s ahead, offers " << useful);
        plan.Take(stream, useful);
    }
}

void
OptimalSharing::Start(DeliveryPlan& plan)
{
    NS_LOG_INFO("The request takes from " << plan.GetShares().size()
                                          << " streams, and starts one for " << plan.GetOpen());
    plan.Start(m_startsAfresh || plan.GetShares().empty() ? StreamKind::FULL : StreamKind::PATCH,
               plan.GetRequest().range);
}

} // namespace ns3::streaming
