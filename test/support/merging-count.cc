// SPDX-License-Identifier: GPL-2.0-only

#include "merging-count.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <list>
#include <map>
#include <utility>

namespace ns3::streaming::test
{

namespace
{

constexpr double STEP = 0.05; ///< of time, and of the cells that the media is cut into
constexpr double NEVER = std::numeric_limits<double>::infinity();

/// The viewers of one stream.
struct Group
{
    /// @return the seconds that some viewer lacks between two positions
    double CountLacking(double from, double to) const
    {
        return STEP * std::count(lacks.begin() + GetCell(from),
                                 lacks.begin() + GetCell(std::max(from, to)),
                                 1);
    }

    /// @return the end of what some viewer lacks before a position
    double FindLackingEnd(double before) const
    {
        return STEP * (lacks.rend() - std::find(lacks.rend() - GetCell(before), lacks.rend(), 1));
    }

    std::size_t GetCell(double position) const
    {
        return std::min<double>(position / STEP + 1e-6, lacks.size());
    }

    double start;
    std::vector<char> lacks;
    double sent{0};
    Group* target{nullptr}; ///< null while it waits
    bool isAwaited{false};
    bool hears{false};
    double end{NEVER};
    double freeFrom{NEVER}; ///< from here on the target has its bytes at hand
};

/// A group, and in how many seconds it will have all who are to join it.
struct Party
{
    Group* group;
    double complete;
};

class Count
{
  public:
    explicit Count(const MergingCase& setting)
        : m_setting(setting),
          m_gain(std::min(setting.speed, 2.0) - 1),
          m_hearsAtOnce(setting.hasTwoChannels && m_gain == 1)
    {
    }

    double Run(const std::vector<double>& arrivals)
    {
        for (auto next = arrivals.begin(); next != arrivals.end() || !m_groups.empty();
             m_now += STEP)
        {
            bool changed = RemoveEnded();
            for (; next != arrivals.end() && *next <= m_now; ++next, changed = true)
            {
                m_groups.push_back(
                    {*next, std::vector<char>(std::lround(m_setting.length / STEP), 1)});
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
    double GetDue(const Group& group) const
    {
        return m_now - group.start + m_setting.lead;
    }

    bool RemoveEnded()
    {
        const std::size_t before = m_groups.size();
        for (auto group = m_groups.rbegin(); group != m_groups.rend(); ++group)
        {
            if (group->target && group->sent >= group->end)
            {
                std::vector<char>& lacks = group->target->lacks;
                std::transform(lacks.begin(),
                               lacks.end(),
                               group->lacks.begin(),
                               lacks.begin(),
                               std::bit_or<>());
            }
        }
        m_groups.remove_if([](const Group& group) { return group.sent >= group.end; });
        return m_groups.size() < before;
    }

    double GetTime(const Party& party, const Group& front) const
    {
        const Group& rear = *party.group;
        const double complete = party.complete;
        const double from = std::max(rear.sent, GetDue(rear) + complete);
        const auto getLacking = [&](double to) {
            return complete > 0 ? to - from : rear.CountLacking(rear.sent, to);
        };
        const double time = m_hearsAtOnce && complete == 0
                                ? std::max(0.0, rear.FindLackingEnd(front.sent) - GetDue(rear))
                                : complete + std::max(getLacking(GetDue(front) + complete) / m_gain,
                                                      getLacking(front.sent) / (1 + m_gain));
        const double end = GetDue(m_setting.hasTwoChannels ? rear : front) + time;
        return end < rear.FindLackingEnd(NEVER) ? time : NEVER;
    }

    void ChooseTargets()
    {
        std::map<const Group*, Group*> targets;
        std::vector<Party> parties;
        for (Group& group : m_groups)
        {
            parties.push_back({&group, 0});
            group.isAwaited = false;
        }
        // From the front to the rear, a party merges unless it waits for the one behind it.
        for (std::size_t i = 1; i < parties.size(); ++i)
        {
            Party& front = parties[i - 1];
            const double time = GetTime(parties[i], *front.group);
            if (time != NEVER &&
                (i + 1 == parties.size() || GetTime(parties[i + 1], *parties[i].group) >= time / 2))
            {
                targets[parties[i].group] = parties[i].complete > 0 ? nullptr : front.group;
                front.complete = std::max({front.complete, time, STEP});
                front.group->isAwaited = true;
                parties.erase(parties.begin() + i);
                i = std::max<std::size_t>(i, 2) - 2;
            }
        }
        for (Group& group : m_groups)
        {
            if (std::exchange(group.target, targets[&group]) != targets[&group] || !group.target)
            {
                group.hears = false;
                group.end = group.isAwaited ? m_setting.length : group.FindLackingEnd(NEVER);
                group.freeFrom = group.end < m_setting.length ? group.freeFrom : NEVER;
            }
        }
    }

    /// @return how fast the stream goes now
    double Approach(Group& group, const Group& target) const
    {
        const double timeLeft = std::min(target.sent, GetDue(target)) - GetDue(group);
        const double atHand = std::max(GetDue(target), target.sent) - m_setting.lead;
        if (!group.hears)
        {
            group.hears =
                m_hearsAtOnce || (m_setting.hasTwoChannels &&
                                  group.CountLacking(group.sent, target.sent) <= m_gain * timeLeft);
            group.end = group.FindLackingEnd(target.sent);
            group.freeFrom =
                std::min(group.freeFrom, group.hears || group.sent >= atHand ? atHand : NEVER);
        }
        return group.hears ? m_gain : 1 + m_gain;
    }

    void Step(Group& group)
    {
        const double before = group.sent;
        if (!group.target)
        {
            group.sent = std::clamp(GetDue(group),
                                    before,
                                    m_hearsAtOnce ? NEVER : before + (1 + m_gain) * STEP);
        }
        else if (const double speed = Approach(group, *group.target); m_hearsAtOnce)
        {
            group.sent = GetDue(group);
        }
        else
        {
            // What the viewers hold takes none of their time.
            for (group.sent += speed * STEP;
                 group.sent < group.end && !group.lacks[group.GetCell(group.sent)];)
            {
                group.sent += STEP;
            }
        }
        group.sent = std::min(group.sent, group.end);
        std::vector<Group*> listeners{&group};
        for (Group& other : m_groups)
        {
            if (other.hears && other.target == &group)
            {
                listeners.push_back(&other);
            }
        }
        for (std::size_t cell = group.GetCell(before); cell < group.GetCell(group.sent); ++cell)
        {
            bool isSent = false;
            for (Group* listener : listeners)
            {
                isSent = std::exchange(listener->lacks[cell], 0) || isSent;
            }
            m_seconds += isSent && cell < group.GetCell(group.freeFrom) ? STEP : 0;
        }
    }

    const MergingCase m_setting;
    const double m_gain;
    const bool m_hearsAtOnce;
    std::list<Group> m_groups; ///< the foremost first
    double m_now{0};
    double m_seconds{0};
};

} // namespace

double
CountMerging(const MergingCase& setting, const std::vector<double>& arrivals)
{
    return Count(setting).Run(arrivals);
}

} // namespace ns3::streaming::test
