// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-batching-sharing.h"

#include "ns3/log.h"
#include "ns3/string.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingBatchingSharing");
NS_OBJECT_ENSURE_REGISTERED(BatchingSharing);

TypeId
BatchingSharing::GetTypeId()
{
    static TypeId tid = TypeId("ns3::streaming::BatchingSharing")
                            .SetParent<SharingPolicy>()
                            .SetGroupName("Streaming")
                            .AddConstructor<BatchingSharing>()
                            .AddAttribute("Window",
                                          "How long the first request of a batch waits.",
                                          StringValue("60s"),
                                          MakeTimeAccessor(&BatchingSharing::m_window),
                                          MakeTimeChecker(Seconds(0)));
    return tid;
}

void
BatchingSharing::Join(DeliveryPlan& plan)
{
    const DeliveryRequest& request = plan.GetRequest();
    // A child proxy that has the opening has begun to play it, and nobody should wait twice.
    constexpr double ROUNDING = 0.01; // seconds
    if (request.resumed || request.wait > ROUNDING || !plan.GetOpen().Contains(request.range.begin))
    {
        return;
    }
    for (const RunningStream& stream : request.streams)
    {
        if (stream.kind == StreamKind::FULL && stream.gap <= 0 &&
            -stream.gap <= m_window.GetSeconds() + 1e-5 &&
            stream.remaining.Contains(request.range.end - 1))
        {
            NS_LOG_INFO("The request waits " << -stream.gap << " s for the batch of stream "
                                             << stream.id);
            plan.Delay(-stream.gap);
            plan.Take(stream, stream.remaining);
            return;
        }
    }
    NS_LOG_INFO("The request for object " << plan.GetObject().id << " opens a batch");
    plan.Delay(m_window.GetSeconds());
    plan.Start(StreamKind::FULL, request.range);
}

} // namespace ns3::streaming
