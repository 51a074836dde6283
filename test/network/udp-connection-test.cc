// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/network/udp-connection.h"
#include "../support/simulation.h"

namespace ns3::streaming::test
{

/// Two UDP connections with a function between them, in place of sockets and links. ns-3's event
/// queue is only their clock. A datagram takes 50 ms.
class UdpPair : public ::testing::Test
{
  protected:
    struct End : PeerListener
    {
        void OnMessage(Peer&, const Message& message) override
        {
            received.push_back(message);
        }

        void OnClosed(Peer&) override
        {
            closedAt = GetNow();
        }

        void OnResend(Peer&, const Message&) override
        {
            ++resent;
        }

        std::optional<UdpConnection> connection;
        std::vector<Message> received;
        uint32_t resent{0};
        double closedAt{0};
    };

    UdpPair()
    {
        Join(sender, receiver);
        Join(receiver, sender);
    }

    void TearDown() override
    {
        sender.connection.reset();
        receiver.connection.reset();
        Simulator::Destroy();
    }

    /// Has `packets` of media sent as fast as the connection allows, and runs until all is quiet.
    void Pour(uint64_t packets)
    {
        for (uint64_t i = 0; i < packets; ++i)
        {
            sender.connection->Send(Message::Make(Message::MEDIA, 1, 0, {100 * i, 100 * i + 100}));
        }
        Simulator::Run();
    }

    /// @return how many packets of media left between two times
    double CountSent(double from, double to) const
    {
        return std::count_if(sendTimes.begin(), sendTimes.end(), [=](double time) {
            return from <= time && time < to;
        });
    }

    End sender;
    End receiver;
    /// The delays of a datagram's copies; with none it is lost.
    std::function<std::vector<double>(const StreamingHeader&)> fate{
        [](const StreamingHeader&) { return std::vector{0.05}; }};
    std::vector<double> sendTimes;

  private:
    void Join(End& from, End& to)
    {
        const ConnectionOptions options{100, 20, 0, false};
        const InetSocketAddress remote(Ipv4Address("10.0.0.1"), 1);
        const ConnectionSetup setup{from,
                                    [] {},
                                    {m_trace, m_trace, m_trace},
                                    CreateObject<Node>(),
                                    options,
                                    remote,
                                    {0, 1},
                                    &from == &sender};
        from.connection.emplace(
            setup,
            [this, &to](Ptr<Packet> packet, const InetSocketAddress& address, double now) {
                StreamingHeader header;
                ASSERT_TRUE(header.ReadFrom(*packet));
                if (header.message.type == Message::MEDIA)
                {
                    sendTimes.push_back(now);
                }
                for (double delay : fate(header))
                {
                    Simulator::Schedule(Seconds(delay),
                                        &UdpConnection::Receive,
                                        &*to.connection,
                                        header,
                                        address.GetIpv4());
                }
            });
    }

    TracedCallback<Ptr<const Packet>> m_trace;
};

TEST_F(UdpPair, DeliversControlMessagesOnceAndInOrder)
{
    // The first is lost, the second is overtaken, and the others come twice.
    fate = [](const StreamingHeader& header) {
        const uint64_t number =
            header.datagram.Has(DatagramFields::ACK) ? 9 : header.datagram.sequence;
        return number == 0   ? std::vector<double>{}
               : number == 1 ? std::vector{0.055}
                             : std::vector{0.05, 0.06};
    };
    for (uint32_t transfer = 1; transfer <= 4; ++transfer)
    {
        sender.connection->Send(Message::Make(Message::STOP, transfer));
    }
    Simulator::Run();
    ASSERT_EQ(receiver.received.size(), 4U);
    for (uint32_t i = 0; i < 4; ++i)
    {
        EXPECT_EQ(receiver.received[i].transfer, i + 1);
    }
}

TEST_F(UdpPair, SendsAgainJustWhatWasLostEvenAtTheEnd)
{
    std::set<uint64_t> doomed{500, 600, 2900};
    fate = [&doomed](const StreamingHeader& header) {
        return doomed.erase(header.message.range.begin) > 0 ? std::vector<double>{}
                                                            : std::vector{0.05};
    };
    Pour(30);
    RangeSet bytes;
    for (const Message& message : receiver.received)
    {
        bytes.Add(message.range);
    }
    EXPECT_EQ(bytes, RangeSet({{0, 3000}}));
    EXPECT_EQ(sendTimes.size(), 33U);
    EXPECT_EQ(sender.resent, 3U);
    // A probe reveals the last loss, long before the ping at a quarter of the time-out would.
    EXPECT_LT(sendTimes.back(), 2);
}

TEST_F(UdpPair, GivesUpAfterItsTimeout)
{
    fate = [](const StreamingHeader&) { return std::vector<double>{}; };
    Pour(1);
    EXPECT_NEAR(sender.closedAt, 20, 1e-3);
}

TEST_F(UdpPair, WaitsForAFirstAnswerAndThenStartsSlowly)
{
    Pour(3000);
    EXPECT_EQ(CountSent(0, 0.0999), 1);
    // The window of ten is sent in half a round trip, and doubles in one at most. It must grow no
    // slower than that of a TCP with delayed acknowledgements, by half.
    for (int trips = 1; trips <= 6; ++trips)
    {
        const double slowStart = 10 * ((1 << trips) - 1);
        const double sent = CountSent(0.0999, 0.0999 + 0.1 * trips);
        EXPECT_LE(sent, 2 * slowStart) << trips;
        EXPECT_GE(sent, 10 * (std::pow(1.5, trips) - 1) / 0.5) << trips;
    }
}

TEST_F(UdpPair, KeepsToTheRateOfABottleneck)
{
    // 500 packets a second, behind a queue of one round trip.
    double free = 0;
    fate = [&free](const StreamingHeader& header) {
        if (header.message.type != Message::MEDIA)
        {
            return std::vector{0.05};
        }
        if (free > GetNow() + 0.1)
        {
            return std::vector<double>{};
        }
        free = std::max(free, GetNow()) + 0.002;
        return std::vector{free - GetNow() + 0.05};
    };
    Pour(10'000);
    EXPECT_NEAR(CountSent(5, 15) / 10, 500, 5);
}

} // namespace ns3::streaming::test
