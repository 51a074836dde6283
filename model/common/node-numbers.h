// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_NODE_NUMBERS_H
#define STREAMING_NODE_NUMBERS_H

#include "ns3/node.h"
#include "ns3/object.h"

#include <set>

namespace ns3::streaming
{

/// The numbers that a node's applications have used, so that none takes those of another, or of one
/// that has stopped.
class NodeNumbers : public Object
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::streaming::NodeNumbers")
                                .SetParent<Object>()
                                .SetGroupName("Streaming")
                                .HideFromDocumentation();
        return tid;
    }

    /// @param node null for an application that is on none
    static Ptr<NodeNumbers> Of(Ptr<Node> node)
    {
        Ptr<NodeNumbers> numbers = node ? node->GetObject<NodeNumbers>() : nullptr;
        if (!numbers)
        {
            numbers = CreateObject<NodeNumbers>();
            if (node)
            {
                node->AggregateObject(numbers);
            }
        }
        return numbers;
    }

    uint32_t lastConnection{0};
    uint32_t lastProxy{0};
    uint32_t lastViewing{0};
    uint32_t lastStream{0};
    std::set<uint16_t> ports; ///< on which its servers are listening
};

} // namespace ns3::streaming

#endif // STREAMING_NODE_NUMBERS_H
