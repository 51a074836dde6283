// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-header.h"

#include "../io/text-file.h"

#include <cmath>
#include <cstring>

namespace ns3::streaming
{

NS_OBJECT_ENSURE_REGISTERED(StreamingHeader);

namespace
{

constexpr uint16_t MAGIC = 0xA732; ///< the last digit is the protocol's version
constexpr uint64_t MAX_OFFSET = uint64_t{1} << 62;

/// Writes fields in network order, or without a buffer only counts them.
struct Writer
{
    uint8_t* bytes;
    uint32_t size{0};

    template <typename T>
    void Field(T value)
    {
        if (bytes)
        {
            for (std::size_t i = 0; i < sizeof(T); ++i)
            {
                bytes[size + i] = static_cast<uint64_t>(value) >> (8 * (sizeof(T) - 1 - i));
            }
        }
        size += sizeof(T);
    }

    void Field(double value)
    {
        uint64_t bits = 0;
        std::memcpy(&bits, &value, sizeof bits);
        Field(bits);
    }

    void Field(Ipv4Address address)
    {
        Field(address.Get());
    }

    void Field(ByteRange range)
    {
        Field(range.begin);
        Field(range.end);
    }

    void Field(const RangeSet& set)
    {
        NS_ABORT_MSG_IF(set.GetRunCount() > StreamingHeader::MAX_RANGES, "Too many ranges");
        Field(static_cast<uint8_t>(set.GetRunCount()));
        for (ByteRange run : set)
        {
            Field(run);
        }
    }

    void Field(const std::vector<Ipv4Address>& addresses)
    {
        NS_ABORT_MSG_IF(addresses.size() > StreamingHeader::MAX_RANGES, "Too many addresses");
        Field(static_cast<uint8_t>(addresses.size()));
        for (Ipv4Address address : addresses)
        {
            Field(address);
        }
    }

    void ShortFlags(uint16_t flags)
    {
        Field(static_cast<uint8_t>(flags));
    }

    void Payload(ByteRange range)
    {
        Field(range.begin);
        Field(static_cast<uint16_t>(range.GetSize()));
    }
};

/// Reads what Writer wrote, and notes anything that it could not have.
struct Reader
{
    const uint8_t* bytes;
    uint32_t left;
    bool valid{true};

    template <typename T>
    void Field(T& value)
    {
        valid = valid && left >= sizeof(T);
        uint64_t bits = 0;
        if (valid)
        {
            for (std::size_t i = 0; i < sizeof(T); ++i)
            {
                bits = bits << 8 | *bytes++;
            }
            left -= sizeof(T);
        }
        value = static_cast<T>(bits);
    }

    void Field(double& value)
    {
        uint64_t bits = 0;
        Field(bits);
        std::memcpy(&value, &bits, sizeof bits);
        valid = valid && !std::isnan(value);
    }

    void Field(Ipv4Address& address)
    {
        uint32_t bits = 0;
        Field(bits);
        address.Set(bits);
    }

    void Field(ByteRange& range)
    {
        Field(range.begin);
        Field(range.end);
        valid = valid && range.begin <= range.end && range.end <= MAX_OFFSET;
    }

    void Field(RangeSet& set)
    {
        uint8_t count = 0;
        Field(count);
        valid = valid && count <= StreamingHeader::MAX_RANGES;
        set.Clear();
        for (ByteRange run; valid && count > 0; --count)
        {
            Field(run);
            valid = valid && !run.IsEmpty() && (set.IsEmpty() || set.Back().end < run.begin);
            set.Add(run);
        }
    }

    void Field(std::vector<Ipv4Address>& addresses)
    {
        uint8_t count = 0;
        Field(count);
        valid = valid && count <= StreamingHeader::MAX_RANGES;
        addresses.resize(valid ? count : 0);
        for (Ipv4Address& address : addresses)
        {
            Field(address);
        }
    }

    void ShortFlags(uint16_t& flags)
    {
        uint8_t bits = 0;
        Field(bits);
        flags = bits;
    }

    void Payload(ByteRange& range)
    {
        uint16_t size = 0;
        Field(range.begin);
        Field(size);
        valid = valid && range.begin <= MAX_OFFSET && size > 0;
        range.end = range.begin + size;
    }
};

template <typename Coder, typename M>
void
TranscodeMessage(Coder& coder, M& m)
{
    const auto fields = [&coder](auto&... values) { (coder.Field(values), ...); };
    const auto fieldsIf = [&fields](bool present, auto&... values) {
        if (present)
        {
            fields(values...);
        }
    };
    switch (m.type)
    {
    case Message::MEDIA:
        coder.ShortFlags(m.flags);
        fields(m.source,
               m.Has(Message::TO_GROUP) ? m.token : m.transfer,
               m.Has(Message::ON_PATH) ? m.token : m.stream);
        coder.Payload(m.range);
        break;
    case Message::REQUEST:
    case Message::MOVE:
        fields(m.flags, m.transfer, m.object, m.range, m.playhead, m.lead, m.startup);
        fieldsIf(!m.Has(Message::VIEWER), m.token);
        fieldsIf(!m.Has(Message::VIEWER) || m.Has(Message::UNDER_WAY), m.arrival);
        fieldsIf(m.Has(Message::VIEWER), m.previous);
        fieldsIf(m.IsLasting(), m.channels, m.buffer, m.ranges);
        fieldsIf(m.Has(Message::CHUNK), m.maxBuffer);
        fieldsIf(m.Has(Message::ADAPTIVE), m.chunkLength);
        fieldsIf(m.Has(Message::LIMITED), m.rate);
        break;
    case Message::SHORTEN:
    case Message::ABANDON:
        fields(m.transfer, m.range);
        break;
    case Message::STOP:
        coder.ShortFlags(m.flags);
        fields(m.transfer, m.range);
        break;
    case Message::REFUSE:
        coder.ShortFlags(m.flags);
        fields(m.transfer);
        break;
    case Message::LISTEN:
        fields(m.token, m.sender, m.group);
        [[fallthrough]];
    case Message::JOINED:
        coder.ShortFlags(m.flags);
        [[fallthrough]];
    case Message::ENDED:
        fields(m.range);
        [[fallthrough]];
    case Message::DECLINE:
        fields(m.transfer, m.stream);
        break;
    case Message::REPAIR:
        coder.ShortFlags(m.flags);
        fields(m.transfer, m.ranges);
        fieldsIf(m.Has(Message::NO_ROOM), m.playhead);
        break;
    case Message::RATE:
        fields(m.transfer, m.rate);
        break;
    case Message::PACE:
        fields(m.transfer, m.stream, m.rate, m.delay);
        break;
    case Message::FOLLOW:
        coder.ShortFlags(m.flags);
        fields(m.token, m.viewing);
        fieldsIf(m.Has(Message::ENCODING), m.object);
        break;
    case Message::PLAYED:
    case Message::SUSPENDED:
    case Message::RESUMED:
    case Message::FINISHED:
        fields(m.viewing, m.range);
        break;
    case Message::PROBE:
        fields(m.object, m.node, m.proxy, m.hops);
        break;
    case Message::JOIN:
        coder.ShortFlags(m.flags);
        fields(m.toward);
        [[fallthrough]];
    case Message::LEAVE:
        fields(m.sender, m.group);
        break;
    case Message::OFFER:
        fields(m.transfer);
        break;
    case Message::STORE:
        fields(m.transfer, m.stream, m.buffer);
        break;
    case Message::CALL:
    case Message::ANSWER:
        fields(m.server, m.sent);
        break;
    case Message::ADDRESSES:
        fields(m.addresses);
        break;
    default:
        break;
    }
}

/// The wire format after the prefix, for both directions.
template <typename Coder, typename Self>
void
Transcode(Coder& coder, Self& header)
{
    const auto fields = [&coder](auto&... values) { (coder.Field(values), ...); };
    auto& d = header.datagram;
    auto& m = header.message;
    fields(d.flags, m.type);
    if (d.Has(DatagramFields::CONNECTED))
    {
        fields(d.connection);
    }
    if (d.Has(DatagramFields::FROM_OPENER))
    {
        fields(d.opener);
    }
    if (d.Has(DatagramFields::SEQUENCED))
    {
        fields(d.sequence, d.outstanding);
        if (m.type != Message::MEDIA)
        {
            fields(d.order);
        }
    }
    if (d.Has(DatagramFields::ACK))
    {
        fields(d.received);
    }
    TranscodeMessage(coder, m);
}

} // namespace

TypeId
StreamingHeader::GetTypeId()
{
    static TypeId tid = TypeId("ns3::streaming::StreamingHeader")
                            .SetParent<Header>()
                            .SetGroupName("Streaming")
                            .AddConstructor<StreamingHeader>();
    return tid;
}

TypeId
StreamingHeader::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
StreamingHeader::GetSerializedSize() const
{
    Writer counter{nullptr, PREFIX_SIZE};
    Transcode(counter, *this);
    return counter.size;
}

void
StreamingHeader::Serialize(Buffer::Iterator start) const
{
    uint8_t bytes[MAX_SIZE];
    Writer body{bytes, PREFIX_SIZE};
    Transcode(body, *this);
    Writer prefix{bytes};
    prefix.Field(MAGIC);
    prefix.Field(static_cast<uint16_t>(body.size));
    start.Write(bytes, body.size);
}

uint32_t
StreamingHeader::PeekSize(const uint8_t* prefix)
{
    Reader reader{prefix, PREFIX_SIZE};
    uint16_t magic = 0;
    uint16_t size = 0;
    reader.Field(magic);
    reader.Field(size);
    return magic == MAGIC && size > PREFIX_SIZE && size <= MAX_SIZE ? size : 0;
}

bool
StreamingHeader::Parse(const uint8_t* bytes, uint32_t size)
{
    if (size < PREFIX_SIZE || PeekSize(bytes) != size)
    {
        return false;
    }
    Reader reader{bytes + PREFIX_SIZE, size - PREFIX_SIZE};
    Transcode(reader, *this);
    return reader.valid && reader.left == 0 && message.type < Message::TYPES &&
           message.source <= Source::BUFFER &&
           !(message.type == Message::MEDIA && message.Has(Message::TO_GROUP) &&
             message.Has(Message::ON_PATH)) &&
           std::abs(message.playhead) < 1e9 && message.lead >= 0 && message.buffer >= 0 &&
           message.startup >= 0 && message.chunkLength >= 0 && message.maxBuffer >= 0 &&
           message.delay >= 0 && datagram.outstanding <= datagram.sequence &&
           datagram.sequence < MAX_OFFSET;
}

uint32_t
StreamingHeader::Deserialize(Buffer::Iterator start)
{
    uint8_t bytes[MAX_SIZE];
    const uint32_t available = start.GetRemainingSize();
    if (available < PREFIX_SIZE)
    {
        return 0;
    }
    start.Read(bytes, PREFIX_SIZE);
    const uint32_t size = PeekSize(bytes);
    if (size == 0 || size > available)
    {
        return 0;
    }
    start.Read(bytes + PREFIX_SIZE, size - PREFIX_SIZE);
    return Parse(bytes, size) ? size : 0;
}

bool
StreamingHeader::ReadFrom(const Packet& packet)
{
    // One copy of the likely bytes is much faster than Buffer::Iterator's byte-by-byte reading.
    constexpr uint32_t USUAL_SIZE = 64;
    uint8_t bytes[MAX_SIZE];
    const uint32_t size = packet.CopyData(bytes, USUAL_SIZE) >= PREFIX_SIZE ? PeekSize(bytes) : 0;
    if (size == 0 || size > packet.GetSize())
    {
        return false;
    }
    if (size > USUAL_SIZE)
    {
        packet.CopyData(bytes, size);
    }
    return Parse(bytes, size) && size + GetPayloadSize() == packet.GetSize();
}

Ptr<Packet>
StreamingHeader::ToPacket() const
{
    Ptr<Packet> packet = Create<Packet>(GetPayloadSize());
    packet->AddHeader(*this);
    return packet;
}

void
StreamingHeader::Print(std::ostream& os) const
{
    static const std::vector<std::string> names =
        Split("NONE MEDIA REQUEST SHORTEN STOP REFUSE LISTEN JOINED DECLINE ENDED REPAIR JOIN "
              "LEAVE PING PONG ADDRESSES RATE PACE MARK MOVE FOLLOW PLAYED SUSPENDED RESUMED "
              "FINISHED PROBE OFFER STORE CALL ANSWER CLOSE ABANDON",
              ' ');
    os << (message.type < Message::TYPES ? names.at(message.type) : "INVALID");
    if (message.type >= Message::FOLLOW && message.type <= Message::FINISHED)
    {
        os << " viewing=" << message.viewing;
    }
    if ((message.type >= Message::MEDIA && message.type <= Message::REPAIR) ||
        message.type == Message::MOVE)
    {
        os << " transfer=" << message.transfer;
        if (message.type == Message::REQUEST)
        {
            os << " object=" << message.object;
        }
        if (message.stream != 0)
        {
            os << " stream=" << message.stream;
        }
        os << " bytes="
           << (message.type == Message::REPAIR ? message.ranges : RangeSet{message.range});
    }
    if (message.group.IsMulticast())
    {
        os << " group=" << message.group;
    }
    if (datagram.Has(DatagramFields::SEQUENCED))
    {
        os << " sequence=" << datagram.sequence;
    }
    if (datagram.Has(DatagramFields::ACK))
    {
        os << " ack=" << datagram.received;
    }
    if (datagram.Has(DatagramFields::RESET))
    {
        os << " reset";
    }
}

} // namespace ns3::streaming
