// SPDX-License-Identifier: GPL-2.0-only

#include "../support/reception-watch.h"

#include <list>
#include <set>

namespace ns3::streaming::test
{

namespace
{

constexpr double BIT_RATE = 32e3;
constexpr uint32_t PACKET = 250;
constexpr double LEAD = 2.1;

struct Clients
{
    std::string name;
    double speed;
    uint32_t channels;
    double most; ///< streams, with 100 requests in an object's length
};

/// Counts the seconds of media that cross the backbone, by the manual's rules and in small steps.
class MergingCount
{
  public:
    MergingCount(const Clients& clients, double length)
        : m_gain(std::min(clients.speed, 2.0) - 1),
          m_canHear(clients.channels != 1),
          m_length(length)
    {
    }

    double Count(const std::vector<double>& arrivals)
    {
        for (auto next = arrivals.begin(); next != arrivals.end() || !m_groups.empty();
             m_now += STEP)
        {
            const std::size_t before = m_groups.size();
            m_groups.remove_if([](const Group& group) { return group.isOver; });
            bool changed = m_groups.size() < before;
            for (; next != arrivals.end() && *next <= m_now; ++next, changed = true)
            {
                m_groups.push_back({*next});
            }
            if (changed)
            {
                ChooseTargets();
            }
            std::for_each(m_groups.begin(), m_groups.end(), [this](Group& group) { Step(group); });
        }
        return m_seconds;
    }

  private:
    static constexpr double STEP = 0.05;

    struct Group
    {
        double start;
        double sent{0};
        const Group* target{nullptr}; ///< null while it waits
        double heardFrom{UNLIMITED};
        double freeFrom{UNLIMITED}; ///< from here on the target has its bytes at hand
        bool holdsRest{false};      ///< whether it has heard its target to the end
        bool isOver{false};
    };

    /// A group, and when it will have all who are to join it.
    struct Party
    {
        Group* group;
        double complete;
    };

    double GetDue(const Group& group) const
    {
        return m_now - group.start + LEAD;
    }

    double GetTime(const Party& party, const Group& front) const
    {
        const Group& rear = *party.group;
        const double gap = rear.start - front.start;
        const bool hears = rear.target == &front && rear.heardFrom != UNLIMITED;
        const double from =
            std::max(rear.sent,
                     party.complete > 0 || m_gain == 1 ? GetDue(rear) + party.complete : 0);
        const double time =
            hears && party.complete == 0
                ? rear.heardFrom - GetDue(rear)
                : party.complete + std::max((GetDue(front) + party.complete - from) / m_gain,
                                            (front.sent - from) / (1 + m_gain));
        return GetDue(rear) + time + (m_canHear ? 0 : gap) < m_length ? time : UNLIMITED;
    }

    void ChooseTargets()
    {
        std::map<const Group*, const Group*> targets;
        std::set<const Group*> awaited;
        std::vector<Party> parties;
        for (Group& group : m_groups)
        {
            parties.push_back({&group, 0});
        }
        // The foremost pair that need not wait for the party behind it merges first.
        for (std::size_t i = 1; i < parties.size(); ++i)
        {
            const double time = GetTime(parties[i], *parties[i - 1].group);
            if (time != UNLIMITED &&
                (i + 1 == parties.size() || GetTime(parties[i + 1], *parties[i].group) >= time / 2))
            {
                targets[parties[i].group] =
                    parties[i].complete > 0 ? nullptr : parties[i - 1].group;
                parties[i - 1].complete = std::max({parties[i - 1].complete, time, STEP});
                awaited.insert(parties[i - 1].group);
                parties.erase(parties.begin() + i);
                i = 0;
            }
        }
        for (Group& group : m_groups)
        {
            const bool isNew = std::exchange(group.target, targets[&group]) != targets[&group];
            if (awaited.count(&group) > 0 || (isNew && !group.holdsRest))
            {
                group.heardFrom = group.freeFrom = UNLIMITED;
            }
        }
    }

    void Step(Group& group)
    {
        const double before = group.sent;
        const Group* target = group.target;
        if (!target)
        {
            const double fastest = m_gain == 1 ? UNLIMITED : before + (1 + m_gain) * STEP;
            group.sent = std::clamp(GetDue(group), before, fastest);
        }
        else
        {
            const double front = std::max(target->sent, m_gain == 1 ? GetDue(*target) : 0);
            const double timeLeft = std::min(front, GetDue(*target)) - GetDue(group);
            if (m_canHear && group.heardFrom == UNLIMITED &&
                (m_gain == 1 || front - before <= m_gain * timeLeft))
            {
                group.heardFrom = front;
            }
            const double atHand = std::max(GetDue(*target), front) - LEAD;
            if (group.heardFrom != UNLIMITED || before >= atHand)
            {
                group.freeFrom = std::min(group.freeFrom, std::max(atHand, before));
            }
            const double speed = m_gain + (group.heardFrom == UNLIMITED);
            group.sent = std::max(before + speed * STEP, speed == 1 ? GetDue(group) : 0);
            group.isOver = group.sent >= front;
            group.holdsRest = group.heardFrom != UNLIMITED && target->sent >= m_length;
        }
        group.isOver = group.isOver || group.sent >= std::min(group.heardFrom, m_length);
        m_seconds += std::max(0.0, std::min({group.sent, group.freeFrom, m_length}) - before);
    }

    const double m_gain;
    const bool m_canHear;
    const double m_length;
    std::list<Group> m_groups; ///< the foremost first
    double m_now{0};
    double m_seconds{0};
};

void
SetUpMerging(Simulation& run, const Clients& clients)
{
    run.Use("none", "on-demand", "none", "merging");
    run.SetClient("Rate", FormatNumber(clients.speed * BIT_RATE));
    run.SetClient("Channels", std::to_string(clients.channels));
}

} // namespace

using MergingLoad = ::testing::TestWithParam<Clients>;

TEST_P(MergingLoad, WithPacketsMatchesACountAndKeepsToTheClientsLimits)
{
    constexpr double LENGTH = 240;
    constexpr uint32_t HEADERS = 76; // ours over a connection, UDP's, IP's and PPP's
    const Clients& clients = GetParam();
    const double rate = clients.speed * BIT_RATE;
    const std::vector<double> arrivals = DrawPoisson(20 / LENGTH, 50, 1);
    const double count = MergingCount(clients, LENGTH).Count(arrivals);
    // A link that just carries the rate shows stalls, and an ample one any excess.
    for (double access : {rate * (PACKET + HEADERS) / PACKET, 100e6})
    {
        Simulation run(MakeArrivals(LENGTH, BIT_RATE, arrivals));
        SetUpMerging(run, clients);
        run.SetProxy("Transport", "udp");
        run.options.shape = TopologyOptions::STAR;
        run.options.hosts = arrivals.size();
        run.options.packetSize = PACKET;
        run.options.accessRate = access;
        const ReceptionWatch watch(run);
        EXPECT_NEAR(run.Run().backboneBytes * 8 / BIT_RATE, count, 0.03 * count) << access;
        run.ExpectClean();
        EXPECT_EQ(run.summary.stallCount.value(), 0);
        EXPECT_EQ(watch.CountSent(Message::DECLINE), 0U);
        EXPECT_EQ(run.summary.clientChannelsMean.value() > 1, clients.channels > 1);
        if (access > 2 * rate)
        {
            EXPECT_LE(watch.GetPeakRate(), rate + SPARE_PACKETS * PACKET * 8 / 5.0);
        }
    }
}

TEST_P(MergingLoad, WithAHundredRequestsInALengthMatchesACountAndMeetsItsTarget)
{
    constexpr double LENGTH = 600;
    const Clients& clients = GetParam();
    const std::vector<double> arrivals = DrawPoisson(100 / LENGTH, 1000, 2);
    Simulation run(MakeArrivals(LENGTH, BIT_RATE, arrivals));
    SetUpMerging(run, clients);
    run.ideal = true;
    run.helper.SetClientAttribute("Startup", TimeValue(Seconds(LEAD)));
    const double seconds = run.Run().backboneBytes * 8 / BIT_RATE;
    run.ExpectClean();
    const double count = MergingCount(clients, LENGTH).Count(arrivals);
    EXPECT_NEAR(seconds, count, 0.03 * count);
    const double load = run.summary.backboneStreams.value();
    EXPECT_NEAR(load, seconds / arrivals.back(), 0.002 * load);
    EXPECT_LE(load, clients.most);
    EXPECT_GE(load, (SharingModel{LENGTH, 100 / LENGTH}.GetMergingLoad(clients.speed)));
}

INSTANTIATE_TEST_SUITE_P(,
                         MergingLoad,
                         ::testing::Values(Clients{"TwoStreams", 2.1, 2, 7.6},
                                           Clients{"HalfAStreamMore", 1.5, 2, 12},
                                           Clients{"AFifthMore", 1.2, 2, 20},
                                           Clients{"OneChannel", 1.5, 1, 22}),
                         [](const auto& info) { return info.param.name; });

TEST(MergingFormulas, GiveThePublishedLoads)
{
    const SharingModel model{100, 1};
    EXPECT_NEAR(model.GetMergingLoad(2), 6.7, 0.05);
    EXPECT_NEAR(model.GetMergingLoad(1.5), 9.5, 0.05);
    EXPECT_NEAR(model.GetMergingLoad(1.2), 16.3, 0.05);
    EXPECT_DOUBLE_EQ(model.GetCatchUpLoad(1.5), std::sqrt(9 + 600) - 3);
    EXPECT_EQ(model.GetMergingLoad(1), 100);
    EXPECT_EQ(model.GetCatchUpLoad(1), 100);
}

} // namespace ns3::streaming::test
