// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/network/frame-parser.h"
#include "../fuzz/targets.h"
#include "../support/simulation.h"

#include <random>
#include <sstream>

namespace ns3::streaming::test
{

namespace
{

std::vector<uint8_t>
ToBytes(const StreamingHeader& header)
{
    const Ptr<Packet> packet = header.ToPacket();
    std::vector<uint8_t> bytes(packet->GetSize());
    packet->CopyData(bytes.data(), bytes.size());
    return bytes;
}

StreamingHeader
MakeHeader(uint8_t type)
{
    StreamingHeader header;
    header.datagram.flags =
        DatagramFields::CONNECTED | DatagramFields::SEQUENCED | DatagramFields::ACK;
    header.datagram.sequence = 1ULL << 40;
    header.datagram.received = {{0, 5}, {7, 9}};
    header.message =
        Message::Make(static_cast<Message::Type>(type), 3, 4, {1ULL << 33, (1ULL << 33) + 20});
    header.message.lead = UNLIMITED;
    header.message.ranges = {{10, 20}};
    return header;
}

} // namespace

TEST(Header, HasTheDocumentedLayout)
{
    StreamingHeader header;
    header.message = Message::Make(Message::MEDIA, 0x0102, 7, {0x1'0000'0000, 0x1'0000'0002});
    header.message.source = Source::CACHE;
    header.message.Set(Message::LAST);
    const std::vector<uint8_t> expected{0xA7, 0x32, 0, 26, 0, 1, 2, 1, 0, 0, 1, 2, 0, 0,
                                        0,    7,    0, 0,  0, 1, 0, 0, 0, 0, 0, 2, 0, 0};
    EXPECT_EQ(ToBytes(header), expected);
    std::ostringstream text;
    header.Print(text);
    EXPECT_EQ(text.str(), "MEDIA transfer=258 stream=7 bytes={[4294967296,4294967298)}");
}

TEST(Header, ReadsBackWholeAndNeverTruncated)
{
    for (uint8_t type = 0; type < Message::TYPES; ++type)
    {
        const std::vector<uint8_t> bytes = ToBytes(MakeHeader(type));
        StreamingHeader read;
        ASSERT_TRUE(read.ReadFrom(Packet(bytes.data(), bytes.size())));
        EXPECT_EQ(read.datagram.sequence, 1ULL << 40);
        EXPECT_EQ(ToBytes(read), bytes);
        for (std::size_t size = 0; size < bytes.size(); ++size)
        {
            EXPECT_FALSE(StreamingHeader().ReadFrom(Packet(bytes.data(), size)));
        }
    }
}

TEST(Header, CarriesWhatEachKindOfRequestHasAndNoMore)
{
    // Before any field of its own: 6 bytes, two of flags, transfer, object, range and three times.
    constexpr std::size_t COMMON = 6 + 2 + 4 + 4 + 16 + 3 * 8;
    const auto send = [](uint16_t flags, std::size_t size) {
        StreamingHeader header;
        Message& m = header.message = Message::Make(Message::REQUEST);
        m.flags = flags;
        m.token = m.previous = m.channels = 7;
        m.arrival = m.buffer = m.maxBuffer = m.chunkLength = 7;
        const std::vector<uint8_t> bytes = ToBytes(header);
        EXPECT_EQ(bytes.size(), size) << flags;
        StreamingHeader read;
        EXPECT_TRUE(read.Parse(bytes.data(), bytes.size()));
        EXPECT_EQ(read.message.flags, flags);
        return read.message;
    };
    const Message fetch = send(Message::STANDING, COMMON + 4 + 8);
    EXPECT_EQ(std::tuple(fetch.token, fetch.arrival, fetch.stream, fetch.buffer),
              std::tuple(7U, 7, 0U, 0));
    const Message play = send(Message::VIEWER, COMMON + 4 + 4 + 8 + 1);
    EXPECT_EQ(std::tuple(play.previous, play.channels, play.buffer), std::tuple(7U, 7U, 7));
    const Message chunk =
        send(Message::VIEWER | Message::CHUNK | Message::ADAPTIVE, COMMON + 4 + 8 + 8);
    EXPECT_EQ(std::tuple(chunk.maxBuffer, chunk.chunkLength, chunk.buffer), std::tuple(7, 7, 0));
}

TEST(Header, SurvivesRandomDamage)
{
    std::mt19937 random(4);
    int accepted = 0;
    for (int i = 0; i < 20000; ++i)
    {
        std::vector<uint8_t> bytes = ToBytes(MakeHeader(random() % Message::TYPES));
        for (int k = 0; k < 3; ++k)
        {
            bytes[random() % bytes.size()] = random();
        }
        accepted += CheckPacket(bytes.data(), bytes.size());
    }
    EXPECT_GT(accepted, 0);
    EXPECT_LT(accepted, 20000);
}

TEST(FrameParser, FindsMessagesHoweverTcpCutsThem)
{
    std::vector<uint8_t> stream;
    const std::vector<int> types{Message::REQUEST, Message::MEDIA, Message::MEDIA, Message::PING};
    for (int type : types)
    {
        for (uint8_t byte : ToBytes(MakeHeader(type)))
        {
            stream.push_back(byte);
        }
    }
    for (std::size_t step = 1; step < 100; ++step)
    {
        FrameParser parser;
        std::vector<int> found;
        for (std::size_t at = 0; at < stream.size(); at += step)
        {
            Packet packet(stream.data() + at, std::min(step, stream.size() - at));
            ASSERT_TRUE(parser.Feed(packet, [&found](const StreamingHeader& header) {
                found.push_back(header.message.type);
            }));
        }
        EXPECT_EQ(found, types) << step;
    }
}

} // namespace ns3::streaming::test
