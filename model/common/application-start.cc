// SPDX-License-Identifier: GPL-2.0-only

#include "application-start.h"

#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/streaming-input-error.h"

#include <iostream>

namespace ns3::streaming
{

void
CheckTimeResolution()
{
    if (Time::GetResolution() < Time::NS)
    {
        throw InputError("the streaming module needs a time resolution of nanoseconds; remove the "
                         "call to Time::SetResolution");
    }
}

bool
TryToStart(const Application& application, const std::function<void()>& start)
{
    try
    {
        CheckTimeResolution();
        start();
        return true;
    }
    catch (const InputError& error)
    {
        std::cerr << "error: the " << application.GetInstanceTypeId().GetName() << " of node "
                  << application.GetNode()->GetId() << " does not start: " << error.what();
        if (dynamic_cast<const FatalStartError*>(&error))
        {
            std::cerr << "; the simulation stops";
            Simulator::Stop();
        }
        std::cerr << '\n';
        return false;
    }
}

} // namespace ns3::streaming
