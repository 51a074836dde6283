// SPDX-License-Identifier: GPL-2.0-only

#include "node-label.h"

#include "ns3/names.h"
#include "ns3/node-list.h"

namespace ns3::streaming
{

TypeId
NodeLabel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::streaming::NodeLabel").SetParent<Object>().SetGroupName("Streaming");
    return tid;
}

std::string
GetNodeName(uint32_t id)
{
    const Ptr<Node> node = NodeList::GetNode(id);
    const std::string name = Names::FindName(node);
    const auto label = node->GetObject<NodeLabel>();
    return !name.empty() ? name : label ? label->site.name : std::to_string(id);
}

} // namespace ns3::streaming
