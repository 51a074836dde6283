// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_HEADER_H
#define STREAMING_HEADER_H

#include "ns3/header.h"
#include "ns3/packet.h"
#include "ns3/streaming-message.h"

namespace ns3::streaming
{

/// @addtogroup streaming-network
/// @{

/// The protocol that carries a connection.
enum Transport
{
    TCP,
    UDP,
    AUTO, ///< for a client: a ClientHelper with an adaptation rule makes it TCP; otherwise UDP
};

constexpr uint16_t DEFAULT_PORT = 5540;
constexpr uint32_t MAX_PACKET_SIZE = 65000; ///< media bytes

/// The fields that make UDP reliable. TCP has them only in its greetings, and multicast never.
/// Not for users.
struct DatagramFields
{
    enum Flag : uint8_t
    {
        CONNECTED = 1,
        SEQUENCED = 2,
        POLL = 4,  ///< acknowledge at once
        TRAIN = 8, ///< never set
        ACK = 16,
        FROM_OPENER = 32,
        RESET = 64, ///< the connection is gone
    };

    uint8_t flags{0};
    uint32_t connection{0};
    uint64_t sequence{0};
    uint32_t outstanding{0}; ///< how many before it are unsettled
    uint32_t sentAt{0};      ///< not sent
    uint32_t order{0};       ///< among control messages
    RangeSet received;       ///< ACK: the latest sequence numbers
    uint32_t trainBytes{0};  ///< not sent
    uint64_t trainTime{0};   ///< not sent
    uint32_t queueDelay{0};  ///< not sent
    uint32_t opener{0};      ///< FROM_OPENER: the node that numbered the connection

    bool Has(Flag flag) const
    {
        return (flags & flag) != 0;
    }
};

/// The one header of the module. Media follows it as virtual payload.
class StreamingHeader : public Header
{
  public:
    static constexpr uint32_t PREFIX_SIZE = 4; ///< enough to tell the header's size
    static constexpr uint32_t MAX_RANGES = 32; ///< in `received`, `ranges` or `addresses`
    static constexpr uint32_t MAX_SIZE = 1200;

    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(Buffer::Iterator start) const override;
    /// @return 0 if the bytes are not a whole and valid header
    uint32_t Deserialize(Buffer::Iterator start) override;
    void Print(std::ostream& os) const override;

    /// @name Not for users
    /// @{
    /// @return the size of the header that starts with these PREFIX_SIZE bytes, or 0 if none does
    static uint32_t PeekSize(const uint8_t* prefix);
    /// @return whether exactly these bytes are a valid header
    bool Parse(const uint8_t* bytes, uint32_t size);
    /// @return whether the packet is a valid header and the payload that it announces
    bool ReadFrom(const Packet& packet);
    Ptr<Packet> ToPacket() const;

    /// @}

    uint32_t GetPayloadSize() const
    {
        return message.type == Message::MEDIA ? message.range.GetSize() : 0;
    }

    DatagramFields datagram;
    Message message;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_HEADER_H
