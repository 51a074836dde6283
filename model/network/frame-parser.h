// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_FRAME_PARSER_H
#define STREAMING_FRAME_PARSER_H

#include "ns3/streaming-header.h"

#include <functional>

namespace ns3::streaming
{

/// Finds the messages in a TCP byte stream, without joining or copying their payloads.
class FrameParser
{
  public:
    /**
     * Consumes the next bytes of the stream, and delivers each message once it is whole.
     * @return false if they are not our protocol
     */
    bool Feed(Packet& packet, const std::function<void(const StreamingHeader&)>& deliver);

  private:
    std::vector<uint8_t> m_bytes; ///< of the header so far
    uint32_t m_headerSize{0};     ///< 0 until the prefix is in
    uint32_t m_payloadLeft{0};
    StreamingHeader m_header;
};

} // namespace ns3::streaming

#endif // STREAMING_FRAME_PARSER_H
