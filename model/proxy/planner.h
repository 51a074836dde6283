// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_PLANNER_H
#define STREAMING_PLANNER_H

#include "audience.h"
#include "supply.h"

namespace ns3::streaming
{

/// Asks the sharing and buffer schemes how to serve a request, and sets up the streams.
class Planner
{
  public:
    Planner(ProxyState& state, Supply& supply, Audience& audience)
        : m_state(state),
          m_supply(supply),
          m_audience(audience)
    {
    }

    /**
     * Serves what the session lacks of its range. The streams that it listens to go on, except for
     * its spare, whose bytes are planned anew.
     * @return whether the proxy has `opening` for it right now
     */
    bool Serve(Session& session, uint32_t channels, bool resumed, const RangeSet& opening);

  private:
    DeliveryRequest Describe(const Session& session, uint32_t channels, bool resumed) const;
    /// Has the session listen to the streams that the plan takes from.
    /// @return what it must be sent besides: what they have just sent, and its `own` bytes
    RangeSet JoinShares(Session& session,
                        const DeliveryPlan& plan,
                        const RangeSet& own,
                        RangeSet& lacking);
    /// @return the new streams
    std::vector<Stream*> StartStreams(Session& session,
                                      const DeliveryPlan& plan,
                                      const RangeSet& extra);

    ProxyState& m_state;
    Supply& m_supply;
    Audience& m_audience;
};

} // namespace ns3::streaming

#endif // STREAMING_PLANNER_H
