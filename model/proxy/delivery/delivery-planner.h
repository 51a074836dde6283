// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_DELIVERY_PLANNER_H
#define STREAMING_DELIVERY_PLANNER_H

#include "audience.h"

namespace ns3::streaming
{

/// Asks the sharing and buffer schemes how to serve a request, and sets up the streams.
class DeliveryPlanner : Uses<const Agenda,
                             StreamTable,
                             const Keeper,
                             const Leaders,
                             Audience,
                             const Store,
                             Memory,
                             BufferPolicy,
                             SharingPolicy,
                             Downstream* const>
{
  public:
    enum Occasion
    {
        ARRIVAL,
        RESUMPTION, ///< after a pause or a seek
        NEW_RATE,
    };

    using Uses::Uses;

    /// @return whether either scheme can serve one viewing from another's bytes
    bool CanShare() const;
    /**
     * Serves what the transfer lacks from a byte on. The streams that it listens to go on, except
     * for its fallback, whose bytes are planned anew.
     * @return whether the proxy has `lacking` for it right now
     */
    bool Serve(Transfer& transfer, uint64_t from, Occasion occasion, RangeSet lacking = {});

  private:
    DeliveryRequest Describe(const Transfer& transfer, ByteRange range, bool resumed) const;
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
};

} // namespace ns3::streaming

#endif // STREAMING_DELIVERY_PLANNER_H
