// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/nstime.h"
#include "ns3/streaming-sharing-policy.h"
#include "ns3/string.h"

namespace ns3::streaming
{

/// Makes requests wait, and starts those of one window together.
class BatchingSharing : public SharingPolicy
{
  public:
    static TypeId GetTypeId()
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

    void Join(DeliveryPlan& plan) override
    {
        const DeliveryRequest& request = plan.GetRequest();
        if (request.resumed)
        {
            return;
        }
        for (const RunningStream& stream : request.streams)
        {
            if (stream.kind == StreamKind::FULL && stream.gap <= 0 &&
                -stream.gap <= m_window.GetSeconds() + 1e-5 &&
                stream.remaining.Contains(request.range.end - 1))
            {
                plan.Delay(-stream.gap);
                plan.Take(stream, stream.remaining);
                return;
            }
        }
        plan.Delay(m_window.GetSeconds());
        plan.Start(StreamKind::FULL, request.range);
    }

  private:
    Time m_window;
};

NS_OBJECT_ENSURE_REGISTERED(BatchingSharing);

} // namespace ns3::streaming
