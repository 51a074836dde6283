// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_DELIVERY_PLANNER_H
#define STREAMING_DELIVERY_PLANNER_H

#include "audience.h"
#include "fetch-planner.h"

namespace ns3::streaming
{

/// Asks the sharing and buffer schemes how to serve a request, and sets up the streams.
class DeliveryPlanner
{
  public:
    enum Occasion
    {
        ARRIVAL,
        RESUMPTION, ///< after a pause or a seek
        NEW_RATE,
    };

    DeliveryPlanner(ProxyState& state, FetchPlanner& fetchPlanner, Audience& audience)
        : m_state(state),
          m_fetchPlanner(fetchPlanner),
          m_audience(audience)
    {
    }

    /**
     * Serves what the transfer lacks of its range. The streams that it listens to go on, except for
     * its fallback, whose bytes are planned anew.
     * @return whether the proxy has `lacking` for it right now
     */
    bool Serve(Transfer& transfer, Occasion occasion, RangeSet lacking);

  private:
    DeliveryRequest Describe(const Transfer& transfer, bool resumed) const;
    /// Has the transfer listen to the streams that the plan takes from.
    /// @return what it must be sent besides: what they have just sent, and its `own` bytes
    RangeSet JoinShares(Transfer& transfer,
                        const DeliveryPlan& plan,
                        const RangeSet& own,
                        RangeSet& lacking);
    /// @return the new streams
    std::vector<Stream*> StartStreams(Transfer& transfer,
                                      const DeliveryPlan& plan,
                                      const RangeSet& extra);

    ProxyState& m_state;
    FetchPlanner& m_fetchPlanner;
    Audience& m_audience;
};

} // namespace ns3::streaming

#endif // STREAMING_DELIVERY_PLANNER_H
