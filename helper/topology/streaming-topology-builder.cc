// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-topology-builder.h"

#include "ready-topologies.h"

namespace ns3::streaming
{

NS_OBJECT_ENSURE_REGISTERED(TopologyBuilder);

TypeId
TopologyBuilder::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::streaming::TopologyBuilder").SetParent<Object>().SetGroupName("Streaming");
    return tid;
}

int64_t
TopologyBuilder::AssignStreams(int64_t)
{
    return 0;
}

namespace
{

template <TopologyOptions::Shape SHAPE>
class ReadyTopology : public TopologyBuilder
{
  public:
    static TypeId GetTypeId()
    {
        static const char* const names[] = {"TreeTopology", "StarTopology", "LanTopology"};
        static TypeId tid = TypeId(std::string("ns3::streaming::") + names[SHAPE])
                                .SetParent<TopologyBuilder>()
                                .SetGroupName("Streaming")
                                .AddConstructor<ReadyTopology>();
        return tid;
    }

    void Build(StreamingHelper& streaming, const TopologyOptions& options) override
    {
        TopologyOptions shaped = options;
        shaped.shape = SHAPE;
        m_topology.emplace(shaped).Install(streaming);
    }

    int64_t AssignStreams(int64_t stream) override
    {
        return m_topology ? m_topology->AssignStreams(stream) : 0;
    }

  private:
    std::optional<Topology> m_topology;
};

using TreeTopology = ReadyTopology<TopologyOptions::TREE>;
using StarTopology = ReadyTopology<TopologyOptions::STAR>;
using LanTopology = ReadyTopology<TopologyOptions::LAN>;

} // namespace

NS_OBJECT_ENSURE_REGISTERED(TreeTopology);
NS_OBJECT_ENSURE_REGISTERED(StarTopology);
NS_OBJECT_ENSURE_REGISTERED(LanTopology);

bool
IsReadyTopology(TypeId builder)
{
    return builder == TreeTopology::GetTypeId() || builder == StarTopology::GetTypeId() ||
           builder == LanTopology::GetTypeId();
}

} // namespace ns3::streaming
