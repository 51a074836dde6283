// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-merging-sharing.h"

#include "ns3/double.h"
#include "ns3/log.h"

namespace ns3::streaming
{

NS_LOG_COMPONENT_DEFINE("StreamingMergingSharing");
NS_OBJECT_ENSURE_REGISTERED(MergingSharing);

TypeId
MergingSharing::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::streaming::MergingSharing")
            .SetParent<SharingPolicy>()
            .SetGroupName("Streaming")
            .AddConstructor<MergingSharing>()
            .AddAttribute("Patience",
                          "A stream waits for the one behind it if that needs less than this share "
                          "of the time that its own merge would take.",
                          DoubleValue(0.5),
                          MakeDoubleAccessor(&MergingSharing::m_patience),
                          MakeDoubleChecker<double>(0, 1));
    return tid;
}

void
MergingSharing::Join(DeliveryPlan&)
{
}

void
MergingSharing::Start(DeliveryPlan& plan)
{
    plan.Start(StreamKind::FULL, plan.GetRequest().range);
}

bool
MergingSharing::Merges() const
{
    return true;
}

void
MergingSharing::PlanMerges(MergePlan& plan)
{
    const std::vector<MergingStream>& streams = plan.GetStreams();
    std::vector<std::size_t> open; // those that have no target yet, the foremost first
    for (std::size_t next = 0; next <= streams.size(); ++next)
    {
        const bool isPastLast = next == streams.size();
        while (open.size() >= 2)
        {
            const std::size_t stream = open.back();
            const std::size_t target = open[open.size() - 2];
            const double time = plan.GetMergeTime(stream, target);
            if (!isPastLast &&
                (time == UNLIMITED || plan.GetMergeTime(next, stream) < m_patience * time))
            {
                break;
            }
            if (plan.Merge(stream, target))
            {
                NS_LOG_INFO("Stream " << streams[stream].id << " is to merge into stream "
                                      << streams[target].id << " in " << time << " s");
            }
            open.pop_back();
        }
        open.push_back(next);
    }
}

} // namespace ns3::streaming
