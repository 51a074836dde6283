// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/proxy/packets/packet-streamer.h"
#include "../../model/proxy/packets/uplink.h"
#include "../support/fake-peer.h"
#include "../support/simulation.h"

namespace ns3::streaming::test
{

/// The proxy's logic with no node, socket or running clock: each test plays the other ends by hand.
/// The one object has 1,000 bytes and plays 10 a second. Packets hold 100.
class Engine : public ::testing::Test, private ProxySockets, Servers
{
  protected:
    void TearDown() override
    {
        m_engine.reset();
        Simulator::Destroy();
    }

    void Start(const std::string& cache,
               const std::string& prefetch,
               const std::string& sharing = "unicast")
    {
        const auto catalog = CreateObject<Catalog>();
        catalog->Add("film", 100, 80);
        const ProxySetup setup{catalog,
                               CreateObject<Store>(),
                               CreateObject<Memory>(),
                               Make<CachePolicy>(cache),
                               Make<PrefetchPolicy>(prefetch),
                               Make<BufferPolicy>("none"),
                               Make<SharingPolicy>(sharing),
                               {1000, 0},
                               {m_requests, m_ignored, m_ignored, m_waste, m_merges, transitBytes},
                               NodeNumbers::Of(nullptr)};
        m_waste.ConnectWithoutContext(Callback<void, const MediaEvent&>(
            [this](const MediaEvent& event) { wasted += event.range.GetSize(); }));
        const PacketNetwork network{*this, 1, 0, 1, 100, false, 3, UNLIMITED};
        m_streamer.emplace(m_engine.emplace(setup), network);
        Servers& servers = *this;
        m_uplink.emplace(*m_engine,
                         network,
                         servers,
                         ProxyServers{{InetSocketAddress(DEFAULT_PORT)}, {}, {}},
                         GroupAccess(nullptr, m_packets, false, [] {}));
        m_engine->Start(*m_uplink, *m_streamer);
    }

    /// A player asks for an object, to be sent `lead` seconds ahead of play.
    void Ask(FakePeer& player, double lead, ObjectId object = 0)
    {
        Message request = Message::Make(Message::REQUEST, 7, 0, {0, 1000});
        request.Set(Message::VIEWER);
        request.object = object;
        request.lead = lead;
        request.buffer = UNLIMITED;
        m_streamer->OnMessage(player, request);
    }

    void Stop(FakePeer& player)
    {
        m_streamer->OnMessage(player, Message::Make(Message::STOP, 7));
    }

    /// The origin answers the proxy's first transfer.
    void Answer(Message::Type type, ByteRange range = {})
    {
        m_uplink->OnMessage(origin,
                            Message::Make(type, origin.received.front().transfer, 0, range));
    }

    FakePeer origin;
    FakePeer first;
    FakePeer second;
    std::vector<Message> multicast;
    TracedValue<uint64_t> transitBytes{0};
    uint64_t wasted{0};
    std::optional<ProxyEngine> m_engine;
    std::optional<PacketStreamer> m_streamer;
    std::optional<Uplink> m_uplink;

  private:
    template <typename Policy>
    static Ptr<Policy> Make(const std::string& name)
    {
        return ObjectFactory(FindScheme(Policy::GetTypeId(), name).GetName()).Create<Policy>();
    }

    uint32_t Add(const InetSocketAddress&) override
    {
        return 0;
    }

    void AddBackup(uint32_t, uint32_t) override
    {
    }

    bool Check(uint32_t) override
    {
        return true;
    }

    Peer& Connect(uint32_t) override
    {
        return origin;
    }

    Peer& Acquire(uint32_t) override
    {
        return origin;
    }

    void Release(Peer&) override
    {
    }

    uint32_t GetServer(const Peer&) const override
    {
        return 0;
    }

    Ipv4Address GetAddress(const Peer&) const override
    {
        return {};
    }

    void NameGroup(Message&) override
    {
    }

    bool Multicast(const Message& media) override
    {
        multicast.push_back(media);
        return true;
    }

    TracedCallback<const RequestEvent&> m_requests;
    TracedCallback<const MediaEvent&> m_ignored;
    TracedCallback<const MediaEvent&> m_waste;
    TracedCallback<const MergeEvent&> m_merges;
    PacketTraces::Source m_packets;
};

TEST_F(Engine, SendsWhatIsDueAndAnswersForTheRest)
{
    Start("none", "eager");
    Ask(first, 15);
    EXPECT_EQ(origin.GetBytes(Message::REQUEST), RangeSet({{0, 1000}}));
    // The packets that begin at 0 and 10 s are within the lead.
    Answer(Message::MEDIA, {0, 500});
    EXPECT_EQ(first.GetBytes(Message::MEDIA, Message::PAID), RangeSet({{0, 200}}));
    EXPECT_EQ(transitBytes.Get(), 300U);
    Stop(first);
    EXPECT_EQ(origin.received.back().type, Message::STOP);
    EXPECT_EQ(transitBytes.Get(), 0U);
    EXPECT_EQ(wasted, 300U);
    Answer(Message::MEDIA, {500, 600});
    EXPECT_EQ(wasted, 400U);
    EXPECT_EQ(m_engine->viewingTable.GetCount() + m_engine->streams.GetCount() +
                  m_engine->fetches.GetCount(),
              0U);
}

TEST_F(Engine, WaitsForItsTurnOnABusyConnection)
{
    Start("none", "eager");
    first.clear = false;
    Ask(first, 100);
    Answer(Message::MEDIA, {0, 100});
    Answer(Message::MEDIA, {100, 200});
    EXPECT_TRUE(first.received.empty());
    ASSERT_EQ(first.turns.size(), 1U);
    first.clear = true;
    m_streamer->OnTurn(first.turns.front());
    EXPECT_EQ(first.GetBytes(Message::MEDIA), RangeSet({{0, 200}}));
}

TEST_F(Engine, FetchesAnAdmittedByteOnceAndGoesOnForTheStore)
{
    Start("lru", "on-demand");
    Ask(first, 100);
    Ask(second, 100);
    Answer(Message::MEDIA, {0, 100});
    // The whole is a fill, of which the first viewer's prefetcher then asks for ten seconds.
    EXPECT_EQ(origin.received.size(), 2U);
    EXPECT_EQ(origin.GetBytes(Message::REQUEST, Message::FILL), RangeSet({{0, 1000}}));
    EXPECT_FALSE(origin.received.back().Has(Message::FILL));
    EXPECT_EQ(first.GetBytes(Message::MEDIA, Message::PAID), RangeSet({{0, 100}}));
    EXPECT_EQ(second.GetBytes(Message::MEDIA), RangeSet({{0, 100}}));
    EXPECT_TRUE(second.GetBytes(Message::MEDIA, Message::PAID).IsEmpty());
    Stop(second);
    Stop(first);
    EXPECT_EQ(origin.received.back().type, Message::MOVE);
    EXPECT_EQ(origin.GetBytes(Message::MOVE, Message::UNHURRIED), RangeSet({{100, 1000}}));
}

TEST_F(Engine, SendsCopiesUntilAListenerHearsTheGroup)
{
    Start("none", "eager", "optimal");
    Ask(first, 100);
    Ask(second, 100);
    Answer(Message::MEDIA, {0, 100});
    const Message invitation = second.received.front();
    ASSERT_EQ(invitation.type, Message::LISTEN);
    m_streamer->OnMessage(second, Message::Make(Message::JOINED, 7, invitation.stream, {0, 100}));
    Answer(Message::MEDIA, {100, 200});
    EXPECT_EQ(multicast.size(), 2U);
    EXPECT_EQ(first.GetBytes(Message::MEDIA), RangeSet({{0, 200}}));
    EXPECT_EQ(second.GetBytes(Message::MEDIA), RangeSet({{0, 100}}));
    // A loss is repaired from the stream's history, once.
    Message repair = Message::Make(Message::REPAIR, 7);
    repair.ranges.Add({100, 200});
    const std::size_t before = second.received.size();
    m_streamer->OnMessage(second, repair);
    m_streamer->OnMessage(second, repair);
    EXPECT_EQ(second.received.size(), before + 1);
    EXPECT_EQ(second.GetBytes(Message::MEDIA), RangeSet({{0, 200}}));
}

TEST_F(Engine, TakesAStreamThroughItsStages)
{
    Start("none", "eager", "optimal");
    Ask(first, 100);
    const Stream& stream = *m_engine->streams.Of(0).at(0);
    EXPECT_EQ(stream.GetStage(), Stream::SENDING);
    Answer(Message::MEDIA, {0, 1000});
    // Nothing has been played, so all of it is still of use to a joiner.
    ASSERT_EQ(m_engine->streams.GetCount(), 1U);
    EXPECT_EQ(stream.GetStage(), Stream::LINGERING);
    EXPECT_EQ(stream.transit.GetHistory(), RangeSet({{0, 1000}}));
}

TEST_F(Engine, PassesOnWhyItCannotServe)
{
    Start("none", "eager");
    Ask(second, 100, 1);
    ASSERT_EQ(second.received.size(), 1U);
    EXPECT_EQ(second.received.back().type, Message::REFUSE);
    Ask(first, 100);
    Answer(Message::REFUSE);
    EXPECT_EQ(first.received.back().type, Message::REFUSE);
    EXPECT_FALSE(first.received.back().Has(Message::CUT_OFF));
    Ask(first, 100);
    m_uplink->OnLost(origin, Failure::NO_ANSWER);
    EXPECT_TRUE(first.received.back().Has(Message::CUT_OFF));
    EXPECT_EQ(m_engine->viewingTable.GetCount(), 0U);
}

} // namespace ns3::streaming::test
