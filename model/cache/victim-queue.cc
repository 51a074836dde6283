// SPDX-License-Identifier: GPL-2.0-only

#include "victim-queue.h"

#include <cmath>
#include <tuple>

namespace ns3::streaming
{

namespace
{

/// @return a time after `now` before which `loser` cannot overtake `winner`
double
GetTurningTime(const Rank& winner, const Rank& loser, double now)
{
    if (winner.tier != loser.tier || loser.slope == 0)
    {
        return UNLIMITED;
    }
    // Only the loser's rising part can overtake, and it must pass both parts of the winner.
    double time = loser.since + winner.floor / loser.slope;
    if (loser.slope > winner.slope)
    {
        time = std::max(time,
                        (loser.slope * loser.since - winner.slope * winner.since) /
                            (loser.slope - winner.slope));
    }
    else if (loser.slope * (now - loser.since) <= winner.slope * (now - winner.since))
    {
        return UNLIMITED;
    }
    // Rounding must not hide the moment of a tie.
    return std::max(time * (1 - 1e-12), std::nextafter(now, UNLIMITED));
}

} // namespace

void
VictimQueue::Reset(std::size_t objects)
{
    m_ranks.assign(std::max<std::size_t>(objects, 1), {});
    m_matches.assign(2 * m_ranks.size(), {});
}

void
VictimQueue::Play(std::size_t match, double now)
{
    const Match& left = m_matches[2 * match];
    const Match& right = m_matches[2 * match + 1];
    Match result{std::min(left.winner, right.winner), std::min(left.expiry, right.expiry)};
    if (left.winner != NOBODY && right.winner != NOBODY)
    {
        const auto key = [this, now](ObjectId object) {
            const Rank& rank = m_ranks[object];
            return std::tuple(rank.tier, -rank.GetCost(now), rank.since, object);
        };
        const bool leftWins = key(left.winner) < key(right.winner);
        result.winner = leftWins ? left.winner : right.winner;
        result.expiry = std::min(result.expiry,
                                 GetTurningTime(m_ranks[result.winner],
                                                m_ranks[leftWins ? right.winner : left.winner],
                                                now));
    }
    m_matches[match] = result;
}

void
VictimQueue::Refresh(std::size_t match, double now)
{
    if (m_matches[match].expiry <= now)
    {
        Refresh(2 * match, now);
        Refresh(2 * match + 1, now);
        Play(match, now);
    }
}

void
VictimQueue::Enter(ObjectId object, ObjectId winner, double now)
{
    std::size_t match = m_ranks.size() + object;
    if (winner == NOBODY && m_matches[match].winner == NOBODY)
    {
        return;
    }
    m_matches[match].winner = winner;
    for (match /= 2; match > 0; match /= 2)
    {
        Play(match, now);
    }
}

void
VictimQueue::Set(ObjectId object, const Rank& rank, double now)
{
    m_ranks.at(object) = rank;
    Enter(object, object, now);
}

void
VictimQueue::Remove(ObjectId object, double now)
{
    Enter(object, NOBODY, now);
}

std::optional<ObjectId>
VictimQueue::GetFirst(double now)
{
    Refresh(1, now);
    return m_matches[1].winner == NOBODY ? std::nullopt : std::optional(m_matches[1].winner);
}

} // namespace ns3::streaming
