// SPDX-License-Identifier: GPL-2.0-only

#include "failures.h"

namespace ns3::streaming
{

namespace
{

struct Wording
{
    const char* name;
    const char* phrase;
};

Wording
GetWording(Failure failure)
{
    switch (failure)
    {
    case Failure::PATIENCE:
        return {"patience", "gave up waiting"};
    case Failure::NO_ROUTE:
        return {"no_route", "had no route to the server"};
    case Failure::NO_ANSWER:
        return {"no_answer", "got no answer from the server"};
    case Failure::RESET:
        return {"reset", "had the connection dropped by the server"};
    case Failure::UNKNOWN_OBJECT:
        return {"unknown_object", "asked for an object that a server lacks or has shorter"};
    case Failure::UPSTREAM_LOST:
        return {"upstream_lost", "had a proxy that could not reach its own server"};
    case Failure::CLIENT_STOPPED:
        return {"client_stopped", "ran into the client's stop time"};
    case Failure::PROXY_LOOP:
        return {"proxy_loop", "had a proxy whose servers lead round in a ring"};
    case Failure::NONE:
        break;
    }
    return {"", ""};
}

} // namespace

std::string
GetFailureName(Failure failure)
{
    return GetWording(failure).name;
}

std::string
DescribeFailures(const std::map<Failure, uint64_t>& counts)
{
    std::string text;
    for (const auto& [failure, count] : counts)
    {
        text +=
            (text.empty() ? "" : ", ") + std::to_string(count) + ' ' + GetWording(failure).phrase;
    }
    return text;
}

} // namespace ns3::streaming
