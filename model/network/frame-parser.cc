// SPDX-License-Identifier: GPL-2.0-only

#include "frame-parser.h"

namespace ns3::streaming
{

bool
FrameParser::Feed(Packet& packet, const std::function<void(const StreamingHeader&)>& deliver)
{
    while (packet.GetSize() > 0)
    {
        if (m_payloadLeft > 0)
        {
            const uint32_t skipped = std::min(m_payloadLeft, packet.GetSize());
            packet.RemoveAtStart(skipped);
            m_payloadLeft -= skipped;
        }
        else
        {
            const uint32_t have = m_bytes.size();
            const uint32_t goal = std::max(m_headerSize, StreamingHeader::PREFIX_SIZE);
            const uint32_t taken = std::min(goal - have, packet.GetSize());
            m_bytes.resize(have + taken);
            packet.CopyData(m_bytes.data() + have, taken);
            packet.RemoveAtStart(taken);
            if (m_bytes.size() < goal)
            {
                break;
            }
            if (m_headerSize == 0)
            {
                m_headerSize = StreamingHeader::PeekSize(m_bytes.data());
                if (m_headerSize == 0)
                {
                    return false;
                }
                continue;
            }
            m_header = StreamingHeader();
            if (!m_header.Parse(m_bytes.data(), m_headerSize))
            {
                return false;
            }
            m_bytes.clear();
            m_headerSize = 0;
            m_payloadLeft = m_header.GetPayloadSize();
        }
        if (m_payloadLeft == 0)
        {
            deliver(m_header);
        }
    }
    return true;
}

} // namespace ns3::streaming
